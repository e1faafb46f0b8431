"""Checking `growth_and_decay`, by repeating each proof and running each fading pattern."""

import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

from carules.catalog.mortality import FadingPattern, ImmortalityProof
from carules.errors import CarulesError
from carules.store.mortality import mortality_rows, rules_without_b0, stored_patterns, stored_proofs
from carules.workers.progress import progress

_VIEW = "growth_and_decay"


class FaultyVerdict(NamedTuple):
    """Something behind `growth_and_decay` that is not as it should be."""

    label: str
    column: str
    stored: Any
    computed: Any


def faulty_verdicts(connection: sqlite3.Connection) -> Iterator[FaultyVerdict]:
    """The patterns and proofs that fail, or else the rules whose rows do not follow from them."""
    patterns, proofs = stored_patterns(connection), stored_proofs(connection)
    witnesses: list[FadingPattern | ImmortalityProof] = [*patterns, *proofs]
    faults = []
    with progress("repeating proofs", len(witnesses)) as advance:
        for done, witness in enumerate(witnesses):
            if not _holds(witness):
                label, *rest = map(str, witness)
                faults.append(FaultyVerdict(label, _VIEW, " ".join(rest), "it does not hold"))
            advance(done)
    for table in ("fading_patterns", "immortality_proofs"):
        ids = [number for (number,) in connection.execute(f"SELECT id FROM {table} ORDER BY id")]
        if ids != list(range(len(ids))):
            faults.append(FaultyVerdict(table, "id", "some are missing", "0, 1, 2 and so on"))
    if faults:
        yield from faults
        return
    held = {label: tuple(row) for label, *row in connection.execute("SELECT * FROM mortality")}
    for batch in rules_without_b0(connection):
        columns = mortality_rows(batch, patterns, proofs).values()
        for label, *row in zip(*(column.tolist() for column in columns), strict=True):
            if (stored := held.get(label, tuple(row))) != tuple(row):  # a stopped build has none
                yield FaultyVerdict(label, _VIEW, str(stored), str(tuple(row)))


def _holds(witness: FadingPattern | ImmortalityProof) -> bool:
    """Whether a stored pattern or proof is confirmed. A damaged row may hold anything."""
    try:
        return witness.holds()
    except (CarulesError, AttributeError, LookupError, TypeError, ValueError):
        return False
