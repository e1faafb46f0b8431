"""Checking stored gliders and spaceships, by running them again."""

import sqlite3
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from carules.analysis.gliders.line import glider_row
from carules.catalog.files import SOURCE
from carules.errors import CarulesError
from carules.line.gliders import Glider, is_true
from carules.notation.endless_rows import read_endless
from carules.notation.rows import read_grid, typed_cells
from carules.plane.spaceships import fly
from carules.rule import Rule, plain_rule
from carules.rule2d import Rule2D, map_of
from carules.store.ships import Flight, Sighting
from carules.workers.progress import progress

_GLIDERS = "SELECT family, pattern, background, period, shift, speed FROM gliders"
_SHIPS = """SELECT min(label), pattern, rule, min_rule, max_rule, source,
    period, dx, dy, speed, population, group_concat(label, ' ')
    FROM flights LEFT JOIN ships ON id = ship WHERE source {}
    GROUP BY ship, period, dx, dy, speed, population"""


class FaultyGlider(NamedTuple):
    """A stored glider or spaceship that does not move as its row in `view` says."""

    label: str
    view: str
    pattern: str


class _Check(NamedTuple):
    """How the rows of one view are checked."""

    view: str
    sql: str  # gives rows that start with a label and a pattern
    flies: Callable[..., bool]  # takes the values of one such row
    most: int | None  # the size of a random sample, or None for all rows


def faulty_gliders(connection: sqlite3.Connection, most: int | None) -> Iterator[FaultyGlider]:
    """The stored gliders and spaceships that do not move as their rows say.

    With `most`, only so many random ones of each view are run, and all ships of the catalog.
    """
    checks = [
        _Check("gliders", _GLIDERS, glider_flies, most),
        _Check("spaceships", _SHIPS.format(f"IS NOT '{SOURCE}'"), _ship_flies, most),
        _Check("spaceships", _SHIPS.format(f"IS '{SOURCE}'"), _ship_flies, None),
    ]
    for view, sql, flies, limit in checks:
        chosen = f"{sql} ORDER BY random() LIMIT {limit}" if limit else sql
        (total,) = connection.execute(
            f"SELECT count(*) FROM ({sql} LIMIT {limit or -1})"
        ).fetchone()
        with progress(f"running {view}", total) as advance:
            for done, row in enumerate(connection.execute(chosen)):
                try:
                    is_sound = flies(*row)
                except (CarulesError, TypeError, AttributeError):  # a damaged row holds anything
                    is_sound = False
                if not is_sound:
                    label, pattern, *_ = row
                    yield FaultyGlider(label, view, pattern)
                advance(done)


def glider_flies(
    family: str, pattern: str, background: str, period: int, shift: int, speed: float
) -> bool:
    """Whether a pattern is a true glider of a rule, with this period, shift and speed."""
    plain = plain_rule(Rule.parse(family))
    word = tuple(typed_cells(background, plain.p))
    glider = Glider(word, period, shift, read_endless(plain, pattern))
    stored = background, period, shift, speed, pattern
    return is_true(plain, glider) and glider_row(glider, plain.p) == stored


def _ship_flies(_: str, pattern: str, label: str, *stored: Any) -> bool:
    """Whether a row of `_SHIPS` is a true spaceship, with the stored motion and rules."""
    least, greatest, source, *motion, labels = stored
    flight = Flight(*motion)
    rule = map_of(Rule2D.parse(label))
    fresh = Sighting.of(fly(rule, read_grid(pattern, rule.colors), flight.period), source)
    is_same = (fresh.min_rule, fresh.max_rule, fresh.flight) == (least, greatest, flight)
    return is_same and set(labels.split()) <= set(fresh.labels)
