"""Notes on planar rules that a query asks about, but that are not stored, measured or hunted."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from carules.plane.maps import NEIGHBORHOODS
from carules.sql.statement import Comparison, Scope
from carules.store.file.access import revision_of
from carules.store.file.views import PLANAR_VIEWS
from carules.store.planar_rules import HAS_TODAYS_SOUPS


class _Job(NamedTuple):
    """The job that fills a planar view."""

    command: str
    participle: str  # what a note calls a rule that the job has worked on
    done: str  # the table that has a row for each such rule
    takes: str  # the SQL condition for the rules that it can work on


_JOBS = {
    "behaviors2d": _Job("measure", "measured", "behaviors2d", "true"),
    "spaceships": _Job("hunt", "hunted", "hunts", "p = 2"),
}


def planar_gaps(
    connection: sqlite3.Connection,
    tables: set[str],
    scopes: list[Scope],
    compared: list[Comparison],
) -> Iterator[str]:
    """The notes on missing planar rules, measurements and hunts, for a query of these tables."""
    if not tables & PLANAR_VIEWS:
        return
    if "rules2d" in tables and not connection.execute("SELECT 1 FROM rules2d").fetchone():
        yield "no planar rule is stored; `carules build` stores the three spaces"
        return
    labels = [c.value for c in compared if (c.column, c.operator) == ("label", "=")]
    asked = {space for scope in scopes for space in scope.spaces} & NEIGHBORHOODS.keys()
    subjects = [("label", label) for label in labels] or [
        ("space", s) for s in sorted(asked or NEIGHBORHOODS)
    ]
    for job, participle, done, takes in (_JOBS[table] for table in sorted(tables & _JOBS.keys())):
        lacking: dict[str, None] = {}
        for column, value in subjects:
            sql = f"""SELECT coalesce(space, 'planar') FROM rules2d WHERE {column} = ? AND {takes}
                AND NOT EXISTS (SELECT 1 FROM {done} WHERE label = rules2d.label)"""
            lacking |= dict.fromkeys(connection.execute(sql, (value,)).fetchone() or ())
        if lacking:
            command = f"carules {job} {' '.join(lacking)}"
            yield f"some of these rules are not {participle} yet; run `{command}`"
    if "growth_and_decay" in tables:
        yield from _growth_and_decay(connection)
    if "behaviors2d" in tables and not asked and _has_old_soups(connection):
        yield (
            "some Generations rules were measured on soups with dying cells, where they die too "
            "easily; `carules measure planar` measures them again"
        )


def _growth_and_decay(connection: sqlite3.Connection) -> Iterator[str]:
    """A note if that view lacks the catalog's spaceships, and so knows few rules to be fertile."""
    if not connection.execute("SELECT 1 FROM stored_catalog").fetchone():
        yield (
            "growth_and_decay has only the stored rules, and fertile counts only the stored "
            "spaceships; `carules build` stores all rules and the catalog"
        )


def _has_old_soups(connection: sqlite3.Connection) -> bool:
    """Whether a Generations rule still has a measurement of version 0.3."""
    todays = HAS_TODAYS_SOUPS if revision_of(connection) > "0008" else "kind != 'generations'"
    sql = f"SELECT 1 FROM behaviors2d CROSS JOIN rules2d USING (label) WHERE NOT {todays}"
    # Only a Generations label starts with a digit, a slash or MAP, so the spaces are not read.
    return any(
        connection.execute(f"{sql} AND behaviors2d.label {part}").fetchone()
        for part in ("< 'B'", "> 'C'")
    )
