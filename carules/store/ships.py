"""Storing gliders and spaceships. Callers own the transaction."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from carules.catalog.files import SOURCE
from carules.notation.patterns import rle
from carules.plane.forms import space_of
from carules.plane.labels import label_of
from carules.plane.spaceships import Ship
from carules.properties.planar import SpaceBatch

HUNT = "hunt"  # the `source` of the ships that `hunt` finds
KEEPING_THE_GREATER_EFFORT = """ON CONFLICT DO UPDATE
    SET tries = max(tries, excluded.tries), states = max(states, excluded.states)"""


class Flight(NamedTuple):
    """How a ship moves and how many cells it has, in the order of the columns of `flights`."""

    period: int
    dx: int
    dy: int
    speed: float
    population: int


class Sighting(NamedTuple):
    """A spaceship, ready to be stored in the tables `ships` and `flights`.

    `pattern` is in RLE, and `rule` is a rule to run it in. It flies in all rules from `min_rule` to
    `max_rule`, and is recorded for those in `labels`. `source` says who found it.
    """

    rule: str
    pattern: str
    min_rule: str
    max_rule: str
    source: str
    flight: Flight
    labels: list[str]

    @classmethod
    def of(cls, ship: Ship, source: str) -> "Sighting":
        """The sighting of a ship that is in its usual form.

        In the three planar spaces it is recorded for every rule in which it flies. Elsewhere those
        are too many to list, so it is recorded only for its own rule.
        """
        space, (least, greatest) = space_of(ship.rule), map(label_of, ship.bounds)
        own = least if space else label_of(ship.rule)  # so that all finds of one ship are equal
        flight = Flight(ship.period, ship.dx, ship.dy, ship.speed, ship.population)
        labels = SpaceBatch(space, ship.codes()).labels.tolist() if space else [own]
        return cls(own, rle(ship.cells, ship.rule.colors), least, greatest, source, flight, labels)


def store_ship(connection: sqlite3.Connection, found: Sighting) -> bool:
    """Store a ship, and say whether it became the smallest of its kind in any rule.

    A kind is a period with a displacement. In a tie, a ship from a user's list wins over one from
    `hunt`. It wins over the catalog's at any size. A ship from `hunt` that is the smallest nowhere
    is not kept.
    """
    same = "SELECT 1 FROM ships WHERE rule = ? AND pattern = ? AND source = ?"
    if connection.execute(same, (found.rule, found.pattern, found.source)).fetchone():
        return False
    row = found.rule, found.pattern, found.min_rule, found.max_rule, found.source
    ship = connection.execute("INSERT INTO ships VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid
    sql = f"""INSERT INTO flights SELECT value, ?, ?, ?, ?, ?, ? FROM json_each(?) WHERE true
        ON CONFLICT DO UPDATE SET population = excluded.population, ship = excluded.ship
        WHERE excluded.population < population OR ? AND (
            SELECT source = '{SOURCE}' OR source = '{HUNT}' AND excluded.population = population
            FROM ships WHERE id = flights.ship)"""
    values = *found.flight, ship, json.dumps(found.labels), found.source != HUNT
    if connection.execute(sql, values).rowcount:
        return True
    if found.source == HUNT:
        connection.execute("DELETE FROM ships WHERE id = ?", (ship,))
    return False


def store_gliders(connection: sqlite3.Connection, rows: Iterable[Sequence[Any]]) -> None:
    """Store rows of `gliders`.

    Of two patterns for the same key, the narrower one stays.

    With over ten colors, commas separate the cells, so patterns are first compared by their commas.
    """
    rank = "(length({0}) - length(replace({0}, ',', '')), length({0}), {0})"
    sql = f"""INSERT INTO gliders VALUES (?, ?, ?, ?, ?, ?)
        ON CONFLICT DO UPDATE SET pattern = excluded.pattern
        WHERE {rank.format("excluded.pattern")} < {rank.format("pattern")}"""
    connection.executemany(sql, rows)


def store_hunts(connection: sqlite3.Connection, rows: Iterable[Sequence[Any]]) -> None:
    """Store rows of `hunts`. A greater effort that is recorded already stays."""
    sql = f"INSERT INTO hunts VALUES (?, ?, ?, ?) {KEEPING_THE_GREATER_EFFORT}"
    connection.executemany(sql, rows)
