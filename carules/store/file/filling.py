"""Filling the columns that a migration has added and marked in `unfilled`.

So a property is written once, in today's code, and a migration still imports none of it.
"""

import sqlite3
from collections.abc import Iterator
from typing import Any

from carules.properties.columns import COLUMNS
from carules.properties.planar import BATCH, PLANAR_COLUMNS
from carules.space import batches
from carules.store.file.relabeling import relabel_planar_rules
from carules.store.mortality import store_mortality
from carules.store.planar_rules import EVERY_PLANAR, holds_planar_rules, stored_batches
from carules.store.rules import Contents


def fill_new_columns(connection: sqlite3.Connection) -> None:
    """Compute each column that `unfilled` lists for all stored rules, and empty that table.

    The caller owns the transaction, which is the upgrade's.
    """
    for table, column in connection.execute("SELECT * FROM unfilled").fetchall():
        if (table, column) == ("rules2d", "label"):
            relabel_planar_rules(connection)
            continue
        if table == "mortality":
            store_mortality(connection)
            continue
        sql = f'UPDATE {table} SET "{column}" = ? WHERE label = ?'
        connection.executemany(sql, FILLERS[table](connection, column))
    connection.execute("DELETE FROM unfilled")


def _of_rules(connection: sqlite3.Connection, column: str) -> Iterator[tuple[Any, str]]:
    """A column's value and the label, for each stored rule on the line."""
    contents = Contents(connection)
    for space in sorted(contents.spaces):
        for batch in batches(space, contents.codes(space)):
            values, labels = (COLUMNS[name].values(batch).tolist() for name in (column, "label"))
            yield from zip(values, labels, strict=True)


def _of_planar_rules(connection: sqlite3.Connection, column: str) -> Iterator[tuple[Any, str]]:
    """A column's value and the label, for each stored planar rule."""
    spaces = [EVERY_PLANAR] if holds_planar_rules(connection) else []
    for batch in list(stored_batches(connection, spaces, BATCH)):
        values, labels = (PLANAR_COLUMNS[name].values(batch).tolist() for name in (column, "label"))
        yield from zip(values, labels, strict=True)


FILLERS = {"rules": _of_rules, "rules2d": _of_planar_rules}
