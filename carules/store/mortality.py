"""Storing what `growth_and_decay` shows for the stored rules. Callers own the transaction."""

import sqlite3

import numpy as np

from carules.catalog import mortality as catalog
from carules.catalog.mortality import NONE, FadingPattern, ImmortalityProof
from carules.plane import outer
from carules.plane.maps import NEIGHBORHOODS
from carules.properties.planar import SpaceBatch
from carules.store.file.write import insert
from carules.store.planar_rules import stored_batches
from carules.theory.tables import Array

_WITHOUT_B0 = "code % 2 = 0"


def stored_patterns(connection: sqlite3.Connection) -> list[FadingPattern]:
    """The stored fading patterns, whose ids are their places in this list."""
    sql = "SELECT max_rule, pattern FROM fading_patterns ORDER BY id"
    return [FadingPattern(*row) for row in connection.execute(sql)]


def stored_proofs(connection: sqlite3.Connection) -> list[ImmortalityProof]:
    """The stored proofs of immortality, whose ids are their places in this list."""
    sql = "SELECT min_rule, method, dx, dy, size FROM immortality_proofs ORDER BY id"
    return [ImmortalityProof(*row) for row in connection.execute(sql)]


def mortality_rows(
    batch: SpaceBatch, patterns: list[FadingPattern], proofs: list[ImmortalityProof]
) -> dict[str, Array]:
    """The rows of `mortality` for some rules without B0, by column."""
    fading = catalog.first_pattern(batch.space, batch.codes, patterns)
    proof = catalog.first_proof(batch.space, batch.codes, proofs)
    return {
        "label": batch.labels,
        "fertile": outer.fertility(batch.outputs),
        "fading": np.where(fading == NONE, np.array(None), fading),
        "proof": np.where(proof == NONE, np.array(None), proof),
    }


def rules_without_b0(connection: sqlite3.Connection, condition: str = "1") -> list[SpaceBatch]:
    """The stored rules of the three spaces that have no B0 and meet an SQL condition."""
    sql = "SELECT 1 FROM rules2d WHERE space = ?"
    spaces = [space for space in NEIGHBORHOODS if connection.execute(sql, (space,)).fetchone()]
    batches = stored_batches(connection, spaces, 2**18, f"{_WITHOUT_B0} AND {condition}")
    return [batch for batch in batches if isinstance(batch, SpaceBatch)]


def lacks_mortality(connection: sqlite3.Connection) -> bool:
    """Whether `store_mortality` would change anything."""
    sql = f"""SELECT (SELECT count(*) FROM rules2d WHERE space NOT NULL AND {_WITHOUT_B0}),
        (SELECT count(*) FROM mortality)"""
    rules, rows = connection.execute(sql).fetchone()
    return bool(rules and (rows < rules or not _is_current(connection)))


def store_mortality(connection: sqlite3.Connection) -> None:
    """Give each stored rule its row, and replace all rows that came from another catalog."""
    if not lacks_mortality(connection):
        return
    patterns, proofs = catalog.fading_patterns(), catalog.immortality_proofs()
    lacking = "label NOT IN (SELECT label FROM mortality)"
    if not _is_current(connection):
        for table in ("mortality", "fading_patterns", "immortality_proofs"):
            connection.execute(f"DELETE FROM {table}")
        insert(connection, "fading_patterns", [(n, *one) for n, one in enumerate(patterns)])
        insert(connection, "immortality_proofs", [(n, *one) for n, one in enumerate(proofs)])
        lacking = "1"
    for batch in rules_without_b0(connection, lacking):
        by_label = batch.take(np.argsort(batch.labels.astype(bytes)))  # it fills each page whole
        insert(connection, "mortality", mortality_rows(by_label, patterns, proofs))


def _is_current(connection: sqlite3.Connection) -> bool:
    """Whether the stored patterns and proofs are those of this release's catalog."""
    stored = stored_patterns(connection), stored_proofs(connection)
    return stored == (catalog.fading_patterns(), catalog.immortality_proofs())
