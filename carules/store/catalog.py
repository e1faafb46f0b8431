"""Storing the catalog's gliders and spaceships. Callers own the transaction."""

import logging
import sqlite3

import numpy as np

from carules.catalog.files import SOURCE, checksum, read_effort, space_and_code
from carules.catalog.gliders import catalog_gliders
from carules.catalog.ships import catalog_ships, where_smallest
from carules.errors import counted
from carules.messages import Command, Phrase
from carules.plane.maps import NEIGHBORHOODS, space_size
from carules.plane.spaceships import ShipKind
from carules.properties.planar import SpaceBatch
from carules.store.ships import HUNT, KEEPING_THE_GREATER_EFFORT, store_gliders, store_hunts

log = logging.getLogger("carules")

_ITS_SHIPS = f"SELECT id FROM ships WHERE source = '{SOURCE}'"


def lacks_catalog(connection: sqlite3.Connection) -> bool:
    """Whether the catalog of this release is not stored yet."""
    return connection.execute("SELECT checksum FROM stored_catalog").fetchall() != [(checksum(),)]


def store_catalog(connection: sqlite3.Connection) -> None:
    """Store the catalog in place of an older one, in a database that has the standard set.

    The user's own ships and hunts stay. The rules count as hunted with the catalog's effort.
    """
    effort = read_effort()
    sql = "SELECT DISTINCT family FROM rules WHERE space = 'p2l1r1'"
    families = {family for (family,) in connection.execute(sql)}
    store_gliders(connection, [one for one in catalog_gliders() if one.label in families])
    store_hunts(connection, [(label, 0, effort["tries"][label], 0) for label in sorted(families)])
    _store_ships(connection)
    sql = f"""INSERT INTO hunts SELECT label, 0, :tries * may_have_any, :states * may_have_any
        FROM (SELECT label, growth IS 'depends' OR strobing AS may_have_any
            FROM rules2d WHERE space = :space)
        WHERE true ORDER BY label {KEEPING_THE_GREATER_EFFORT}"""
    for space in NEIGHBORHOODS:
        tries, states = effort["tries"][space], effort["states"][space]
        connection.execute(sql, {"space": space, "tries": tries, "states": states})
    connection.execute("DELETE FROM stored_catalog")
    connection.execute("INSERT INTO stored_catalog VALUES (?)", (checksum(),))
    note_larger_listed_ships(connection)


def note_larger_listed_ships(connection: sqlite3.Connection) -> None:
    """Say so if a ship from a user's list hides a smaller one of the stored catalog."""
    sql = f"""SELECT label, period, dx, dy, population FROM flights JOIN ships ON ship = ships.id
        WHERE source NOT IN ('{HUNT}', '{SOURCE}') AND EXISTS (SELECT 1 FROM stored_catalog)
            AND EXISTS (SELECT 1 FROM rules2d WHERE label = flights.label AND space NOT NULL)"""
    if not (listed := connection.execute(sql).fetchall()):
        return
    smallest = {
        ((ship.space, code), ship.kind): ship.population
        for ship, codes in where_smallest(catalog_ships())
        for code in codes
    }
    labels = {
        label
        for label, *kind, population in listed
        if smallest.get((space_and_code(label), ShipKind(*kind)), population) < population
    }
    if labels:
        log.warning(
            Phrase(
                "in {}, the view spaceships keeps a ship from your lists, although the catalog has "
                "a smaller one of its kind; see {}",
                counted(len(labels), "rule"),
                Command(f"show {min(labels)}"),
            )
        )


def _store_ships(connection: sqlite3.Connection) -> None:
    """Store each ship for the rules in which it is the catalog's smallest of its kind.

    It takes the place of a larger ship from `hunt`, but never that of a ship from a user's list.
    """
    connection.execute(f"DELETE FROM flights WHERE ship IN ({_ITS_SHIPS})")
    connection.execute(f"DELETE FROM ships WHERE id IN ({_ITS_SHIPS})")
    labels = {s: SpaceBatch(s, np.arange(space_size(s))).labels for s in NEIGHBORHOODS}
    flights = []
    for ship, codes in where_smallest(catalog_ships()):
        row = ship.min_rule, ship.pattern, ship.min_rule, ship.max_rule, SOURCE
        number = connection.execute("INSERT INTO ships VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid
        flight = *ship.kind, ship.kind.speed(ship.space), ship.population, number
        flights += [(label, *flight) for label in labels[ship.space][list(codes)]]
    sql = f"""INSERT INTO flights VALUES (?, ?, ?, ?, ?, ?, ?)
        ON CONFLICT DO UPDATE SET population = excluded.population, ship = excluded.ship
        WHERE excluded.population < population
            AND (SELECT source FROM ships WHERE id = flights.ship) = '{HUNT}'"""
    connection.executemany(sql, sorted(flights))
