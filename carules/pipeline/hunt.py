"""Filling `gliders`, `spaceships` and `hunted`. Each rule gets the effort that it still lacks."""

import logging
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from carules import limits
from carules.analysis.gliders.line import find_gliders, glider_row
from carules.analysis.gliders.plane import find_ships, is_searchable, may_have_any
from carules.analysis.gliders.tries import checked_tries
from carules.dimensions import LINE, PLANE
from carules.pipeline.jobs import Job, JobPiece, RowsByTable
from carules.pipeline.matching import Matches, Spaces
from carules.plane.spaceships import ShipKind
from carules.plane.usual_lanes import is_fast
from carules.properties.planar import PLANAR_COLUMNS, PlanarBatch, SpaceBatch, space_batches
from carules.rule import Rule, labelled
from carules.store.planar_rules import stored_batches
from carules.store.ships import HUNT, Sighting, store_gliders, store_hunts, store_ship
from carules.support.arguments import checked_seed
from carules.theory.tables import decode, encode
from carules.workers.pool import stop_if_unwanted

log = logging.getLogger("carules")

_TRIES_FOR_A_FAMILY, _TRIES_FOR_A_PLANAR_RULE = 500, 3_000
_LINE_PIECE, _PLANAR_PIECE = 16_000, 1_536_000  # tries that take a few seconds
# The states of the search row by row, for each try. Fast rules are many, and repay it less.
_STATES_FOR_A_TRY, _LESS_IF_FAST = 3, 8
_MOST_RULES = 256


@dataclass(frozen=True)
class _Families:
    """A piece of work: search some families on the line for gliders.

    `rules` has the rule that labels each family, and `tries` the numbers of the tries to make.
    """

    rules: list[Rule]
    seed: int
    tries: range

    def __len__(self) -> int:
        return len(self.rules)

    def rows(self) -> RowsByTable:
        """The gliders that were found, and each family's row of `hunts`."""
        found = []
        for rule in self.rules:
            _, gliders = find_gliders(rule, self.seed, self.tries, stop_if_unwanted)
            found += [(str(rule), *glider_row(glider, rule.p)) for glider in gliders]
        return {
            "gliders": found,
            "hunts": [(str(r), self.seed, self.tries.stop, 0) for r in self.rules],
        }


@dataclass(frozen=True)
class _PlanarRules:
    """A piece of work: search some planar rules for spaceships, with these numbered tries.

    `states` is the effort of the search row by row, or 0 if the rules have had that already.
    """

    batch: PlanarBatch
    seed: int
    tries: range
    states: int

    def __len__(self) -> int:
        return len(self.batch)

    def rows(self) -> RowsByTable:
        """The sightings of the ships that were found, and each rule's row of `hunts`.

        A rule that is known to have no spaceship is not searched, and is recorded with 0 tries.
        """
        batch = copy(self.batch)  # so that the job does not keep the columns that it caches
        labels, growths, strobings = (
            PLANAR_COLUMNS[n].values(batch).tolist() for n in ("label", "growth", "strobing")
        )
        sightings, hunts = [], []
        smallest: dict[str, dict[ShipKind, int]] = {label: {} for label in labels}
        for n, (label, growth, strobing) in enumerate(zip(labels, growths, strobings, strict=True)):
            rule = batch.rule(n)
            if not may_have_any(rule, growth, strobing):
                hunts.append((label, self.seed, 0, 0))
                continue
            hunts.append((label, self.seed, self.tries.stop, self.states))
            states = self.states // (_LESS_IF_FAST if is_fast(rule) else 1)
            found = find_ships(
                rule, self.seed, self.tries, states, smallest[label], stop_if_unwanted
            )
            for ship in found:
                sightings.append(sighting := Sighting.of(ship, HUNT))
                for known in map(smallest.__getitem__, smallest.keys() & sighting.labels):
                    known[ship.kind] = min(ship.population, known.get(ship.kind, ship.population))
        return {"ships": sightings, "hunts": hunts}


def states_for(tries: int) -> int:
    """The effort of the search row by row that goes with so many tries for a planar rule."""
    return min(_STATES_FOR_A_TRY * tries, limits.HUNT_STATES)


def hunting(spaces: Spaces, tries: int | None, seed: int) -> Job:
    """The job that searches stored rules for gliders and spaceships, with `tries` for each."""
    return Job("hunting", partial(_pending, spaces, tries, checked_seed(seed)), _store)


def _store(connection: sqlite3.Connection, tables: RowsByTable) -> None:
    """Store the results of one piece. A smaller glider or ship that is stored already stays."""
    store_gliders(connection, tables.get("gliders", ()))
    for sighting in tables.get("ships", ()):
        store_ship(connection, sighting)
    store_hunts(connection, tables["hunts"])


def _pending(
    spaces: Spaces, tries: int | None, seed: int, connection: sqlite3.Connection
) -> list[JobPiece]:
    """The pieces of a hunt in these spaces, or in all stored rules if no space is given."""
    pieces: list[JobPiece] = []
    matches = spaces.matches(connection, [LINE, PLANE])
    if matches.line:
        wanted = checked_tries(tries, _TRIES_FOR_A_FAMILY, limits.GLIDER_TRIES)
        pieces += _families(connection, matches, wanted, seed)
    if matches.planar:
        wanted = checked_tries(tries, _TRIES_FOR_A_PLANAR_RULE, limits.SPACESHIP_TRIES)
        pieces += _planar_rules(connection, matches, wanted, seed)
    return pieces


def _families(
    connection: sqlite3.Connection, matches: Matches, tries: int, seed: int
) -> Iterator[JobPiece]:
    """The pieces for the stored families that have had fewer tries with this seed."""
    by_done: dict[int, set[str]] = defaultdict(set)
    for condition in matches.line.values():
        sql = f"""SELECT family, coalesce(tries, 0) AS done
            FROM (SELECT DISTINCT family FROM rules WHERE {condition} AND family NOT NULL)
            LEFT JOIN hunts ON label = family AND seed = ? WHERE done < ?"""
        for family, done in connection.execute(sql, (seed, tries)):
            by_done[done].add(family)
    for done, families in sorted(by_done.items()):
        rules, size = list(map(labelled, sorted(families))), _size(_LINE_PIECE, tries - done)
        for n in range(0, len(rules), size):
            yield _Families(rules[n : n + size], seed, range(done, tries))


def _planar_rules(
    connection: sqlite3.Connection, matches: Matches, tries: int, seed: int
) -> Iterator[JobPiece]:
    """The pieces for the stored planar rules that have had fewer tries with this seed.

    So are those that have had fewer states with any seed, since the rows do not depend on it.
    """
    own = "FROM hunts WHERE label = rules2d.label"
    condition = f"""{matches.planar_condition} AND NOT EXISTS (SELECT 1 {own} AND tries = 0)
        AND min(coalesce((SELECT tries {own} AND seed = :seed), 0), :tries) = :done
        AND :states = (SELECT iif(max(states) >= :wanted, 0, :wanted) {own})"""
    sql = "SELECT min(tries, ?) FROM hunts WHERE seed = ? UNION SELECT 0"
    wanted = states_for(tries)
    for (done,), states in product(connection.execute(sql, (tries, seed)).fetchall(), (wanted, 0)):
        if done == tries and not states:
            continue
        values = {"seed": seed, "tries": tries, "done": done, "wanted": wanted, "states": states}
        for whole in stored_batches(connection, matches.planar, 2**18, condition, values):
            if not is_searchable(whole.rule(0)):
                log.warning(
                    "planar rules with over two colors or a radius beyond %d are not hunted",
                    limits.SPACESHIP_RADIUS,
                )
                continue
            if isinstance(whole, SpaceBatch):
                yield from space_pieces(whole, seed, range(done, tries), states)
            else:
                yield _PlanarRules(whole, seed, range(done, tries), states)


def space_pieces(batch: SpaceBatch, seed: int, tries: range, states: int) -> Iterator[JobPiece]:
    """The pieces for some rules of a space, sorted by their codes with the bits reversed.

    Rules that differ only at high neighbor counts then come together. They share many ships, so a
    piece has few to find and to verify.
    """
    order = np.argsort(encode(decode(batch.codes, 2, 18)[::-1], 2))
    size = _size(_PLANAR_PIECE, len(tries) + states // _STATES_FOR_A_TRY)
    for some in space_batches(batch.space, batch.codes[order], size):
        yield _PlanarRules(some, seed, tries, states)


def _size(budget: int, tries: int) -> int:
    """How many rules go into a piece of about `budget` tries, if each rule needs `tries`."""
    return max(1, min(_MOST_RULES, budget // tries))
