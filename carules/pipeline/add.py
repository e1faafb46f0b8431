"""Storing single rules with their names, notes and annotations, all or nothing."""

import logging
import sqlite3
from collections import defaultdict, deque
from collections.abc import Iterable
from pathlib import Path

from carules.errors import counted
from carules.lists.entries import Entry, at_place
from carules.pipeline.storing import SpaceWriter, rules_held
from carules.properties.planar import SpaceBatch, planar_batches, planar_rows
from carules.rule import Rule
from carules.rule2d import Rule2D, map_of
from carules.space import Space, batches
from carules.store.annotations import Annotation
from carules.store.annotations.merging import store_annotations
from carules.store.catalog import note_larger_listed_ships
from carules.store.computations import computed_sources, free_emptied_sources, outside
from carules.store.coverage import record_added
from carules.store.file.access import holds_data, watched
from carules.store.file.connection import driver, writing
from carules.store.file.read import reading_as_it_is
from carules.store.file.write import insert
from carules.store.lookups import Lookups
from carules.store.mortality import store_mortality
from carules.store.names import NameBook, stored_names
from carules.store.planar_rules import EVERY_PLANAR
from carules.store.rule_rows import records
from carules.store.ships import store_ship
from carules.workers.progress import progress

log = logging.getLogger("carules")


def _merge_names(book: NameBook, entries: Iterable[Entry], replace: bool) -> None:
    """Merge the entries' names and notes into a book."""
    if replace:
        book.forget_notes({e.name.label for e in entries if e.name and not e.name.name})
    for entry in entries:
        if entry.name:
            with at_place(entry.place):
                book.add(entry.name, replace)


def _store_names(connection: sqlite3.Connection, entries: Iterable[Entry], replace: bool) -> None:
    """Merge the entries' names and notes into the table `names`."""
    book = NameBook(stored_names(connection))
    _merge_names(book, entries, replace)
    if book.changed:
        connection.execute("DELETE FROM names")
        insert(connection, "names", book.entries.values())


def add(path: Path, entries: Iterable[Entry], replace: bool, dry_run: bool = False) -> None:
    """Store the entries. A dry run only checks their names and sources, and changes nothing.

    `entries` is gone through several times, so that only one kind of thing is in memory.
    """
    _merge_names(NameBook([]), entries, replace=False)  # a list must not contradict itself
    annotations: Iterable[Annotation] = (given for entry in entries for given in entry.annotations)
    if dry_run:
        _merge_names(NameBook(Lookups(path).names()), entries, replace)
        _check_sources(path, annotations)
        return
    with writing(path) as connection, connection.begin():
        _store_names(driver(connection), entries, replace)
        with watched(driver(connection), "adding annotations"):
            free_emptied_sources(driver(connection))
            annotations = outside(computed_sources(driver(connection)), annotations)
            store_annotations(driver(connection), annotations, replace)
        _store_rules(driver(connection), (e.rule for e in entries if isinstance(e.rule, Rule)))
        _store_planar(driver(connection), (e.rule for e in entries if isinstance(e.rule, Rule2D)))
        sightings = (entry.sighting for entry in entries if entry.sighting)
        are_shown = [store_ship(driver(connection), found) for found in sightings]
        if hidden := are_shown.count(False):
            log.info(
                "the view spaceships already has a ship that is at least as small for %s",
                counted(hidden, "ship"),
            )
        if are_shown:  # it is empty if no ship was added
            note_larger_listed_ships(driver(connection))


def _check_sources(path: Path, annotations: Iterable[Annotation]) -> None:
    """Refuse annotations for a computed source, without writing to the file."""
    if holds_data(path):
        with reading_as_it_is(path) as connection:
            computed = computed_sources(connection)
        if computed:
            deque(outside(computed, annotations), maxlen=0)


def _store_planar(connection: sqlite3.Connection, rules: Iterable[Rule2D]) -> None:
    """Store the planar rules that are not stored yet, and count them in `builds`."""
    has_new = False
    for batch in planar_batches(map(map_of, rules)):
        before = connection.total_changes
        insert(connection, "rules2d", planar_rows(batch), "IGNORE")
        if new := connection.total_changes - before:
            record_added(
                connection, batch.space if isinstance(batch, SpaceBatch) else EVERY_PLANAR, new
            )
            has_new = True
    if has_new:
        store_mortality(connection)


def _store_rules(connection: sqlite3.Connection, rules: Iterable[Rule]) -> None:
    """Store the new ones among some rules on the line with their edges, and count them."""
    codes: dict[Space, set[int]] = defaultdict(set)
    for rule in rules:
        codes[rule.space].add(rule.code)
    with progress("adding", sum(map(len, codes.values()))) as advance:
        done, before = 0, rules_held(connection)
        for space, wanted in codes.items():
            new, writer = 0, SpaceWriter(connection, space, before)
            for batch in batches(space, sorted(wanted)):
                new += writer.store(records(batch))
                advance(done := done + len(batch))
            if new:
                record_added(connection, space.label, new)
