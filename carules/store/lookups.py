"""Reading stored names, measurements and the like, for work that can do without a database."""

import logging
import sqlite3
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from carules.dimensions import Dimension
from carules.errors import CarulesError
from carules.messages import Phrase
from carules.properties.terms import TOTALISTIC
from carules.protocols import SomeSpace
from carules.space import Space
from carules.store.annotations import CREDITS, Annotation, Value, published
from carules.store.annotations.views import keys_of_sources, source_views
from carules.store.coverage import Build, builds_by_space
from carules.store.file import access
from carules.store.file.read import reading_as_it_is
from carules.store.file.views import views_of
from carules.store.names import Name
from carules.store.rules import within

log = logging.getLogger("carules")

T = TypeVar("T")


class Lookups:
    """Read-only access to a database that may not exist.

    If the file is missing, every answer is empty. If it is unusable, they are empty with a warning.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path

    def names(self, label: str | None = None) -> list[Name]:
        """The stored names and notes of the rule with this label, or of all rules."""
        where, values = ("WHERE label = ?", [label]) if label else ("", [])
        return [Name(**row) for row in self._rows("names", f"SELECT * FROM names {where}", *values)]

    def annotations(self, of: str | Space) -> list[Annotation]:
        """The annotations of the rule with this label, or of all rules of a space.

        The published ones come first, and need no database.
        """
        labels, values = (_labels_of(of), []) if isinstance(of, Space) else ("= ?", [of])
        stored = self._rows(
            "annotations", f"SELECT * FROM annotations WHERE label {labels}", *values
        )
        own = [Annotation(**row) for row in stored if row["source"] not in CREDITS]
        own.sort(key=lambda found: (found.label, found.source, found.record))
        if isinstance(of, Space):
            return published() + own if of.ordinary == Space() else own
        return [found for found in published() if found.label == of] + own

    def annotation_keys(self) -> list[tuple[str, str]]:
        """Each source of annotations with each of its keys, the published ones first."""
        keys = [(found.source, found.key) for found in published()]
        return list(dict.fromkeys(keys + (self._read("annotations", keys_of_sources) or [])))

    def annotates(self, source: str, space: SomeSpace) -> bool:
        """Whether a source has a value for some stored rule of a space."""
        sql = f"""SELECT 1 FROM annotations CROSS JOIN {space.dimension.table} USING (label)
            WHERE source = ? AND {within(space)} LIMIT 1"""
        return bool(self._rows(space.dimension.table, sql, source))

    def source_views(self) -> list[str]:
        """The names of the views of the sources of annotations."""
        return self._read("annotations", source_views) or []

    def annotation_values(self, source: str, key: str) -> list[tuple[str, Value]]:
        """The labels and values that a source has under one key."""
        if source in CREDITS:
            return [(a.label, a.value) for a in published() if (a.source, a.key) == (source, key)]
        sql = "SELECT label, value FROM annotations WHERE source = ? AND key = ?"
        return [(row["label"], row["value"]) for row in self._rows("annotations", sql, source, key)]

    def measured(self, dimension: Dimension, key: str | None) -> dict[str, Any] | None:
        """The stored measurement of a family on the line, or of a planar rule."""
        view = dimension.measured_view
        return next(
            iter(self._rows(view, f"SELECT * FROM {view} WHERE {dimension.key} = ?", key)), None
        )

    def measurements(self, dimension: Dimension, column: str) -> dict[str, Any]:
        """One measured column, or the `speeds` of the hunts, by family or planar label."""
        view, key = (
            ("hunted", "label") if column == "speeds" else (dimension.measured_view, dimension.key)
        )
        sql = f"SELECT {key}, {column} FROM {view}"
        return self._read(view, lambda connection: dict(connection.execute(sql))) or {}

    def tries(self, label: str) -> int | None:
        """How many tries `hunt` has made for a family or planar rule; None if not hunted."""
        rows = self._rows("hunted", "SELECT tries FROM hunted WHERE label = ?", label)
        return next((row["tries"] for row in rows), None)

    def gliders(self, family: str) -> list[dict[str, Any]]:
        """The stored gliders of a family on the line, those on short backgrounds first."""
        sql = """SELECT background, period, shift, speed, pattern FROM gliders WHERE family = ?
            ORDER BY length(background), background, period, shift"""
        return self._rows("gliders", sql, family)

    def spaceships(self, label: str) -> list[dict[str, Any]]:
        """The stored spaceships of a planar rule, by period and displacement."""
        sql = "SELECT * FROM spaceships WHERE label = ? ORDER BY period, dx, dy"
        return self._rows("spaceships", sql, label)

    def rules_with_ships(self) -> set[str]:
        """The labels of the planar rules that have a stored spaceship."""
        return {row["label"] for row in self._rows("spaceships", "SELECT label FROM flights")}

    def dynamics(self, space: Space) -> dict[str, dict[str, Any]]:
        """What `analyze` stored for a space, by column and then by label.

        The ten widest rings each give two columns, such as `longest_period_8` and `bijective_8`.
        """
        own = _labels_of(space)
        found: dict[str, dict[str, Any]] = defaultdict(dict)
        guests = "SELECT count(DISTINCT guest) FROM emulations WHERE host = label"
        for row in self._rows(
            "dynamics", f"SELECT *, ({guests}) AS guests FROM dynamics WHERE label {own}"
        ):
            word = row["orphan"]
            row["orphan_length"] = word and len(word.split(",") if space.colors > 10 else word)
            for name in ("orphan_length", "conserved_block", "guests", "kurka"):
                found[name][row["label"]] = row.get(name)  # an older file lacks kurka
        widths = f"SELECT DISTINCT width FROM rings WHERE label {own} ORDER BY 1 DESC LIMIT 10"
        for width in sorted(row["width"] for row in self._rows("rings", widths)):
            sql = f"SELECT * FROM rings WHERE label {own} AND width = ?"
            for row in self._rows("rings", sql, width):
                found[f"longest_period_{width}"][row["label"]] = row["longest_period"]
                found[f"bijective_{width}"][row["label"]] = bool(row["bijective"])
        return dict(found)

    def builds(self, space: SomeSpace | None = None) -> list[Build]:
        """The recorded builds of one space, or of all spaces."""
        by_space = self._read("coverage", builds_by_space) or {}
        if space:
            return by_space.get(space.ordinary.label, [])
        return [build for builds in by_space.values() for build in builds]

    def holds_all_of(self, space: Space) -> bool:
        """Whether a finished build has stored every rule of the space."""
        wanted = [TOTALISTIC] if space.totalistic else []
        return any(build.covers(wanted) for build in self.builds(space))

    def holds(self, view: str) -> bool:
        """Whether a view has any row."""
        return bool(self._rows(view, f"SELECT 1 FROM {view} LIMIT 1"))

    def stored_rules(self, space: SomeSpace) -> int:
        """How many rules of a space are stored."""
        table = space.dimension.table
        return self.total(table, f"{table} WHERE {within(space)}")

    def total(self, view: str, table: str | None = None) -> int:
        """The number of rows in a view, or in `table`, which may end in a WHERE clause."""
        return sum(
            row["n"] for row in self._rows(view, f"SELECT count(*) AS n FROM {table or view}")
        )

    def codes(self, space: Space) -> list[int]:
        """The sorted codes of a space's stored rules; totalistic codes in a totalistic space."""
        column = "totalistic_code" if space.totalistic else "code"
        rows = self._rows("rules", f"SELECT {column} FROM rules WHERE {within(space)}")
        return sorted(int(row[column]) for row in rows)

    def _rows(self, view: str, sql: str, *values: Any) -> list[dict[str, Any]]:
        """The rows of a query as dictionaries. `view` is as in `_read`."""

        def rows(connection: sqlite3.Connection) -> list[dict[str, Any]]:
            cursor = connection.execute(sql, values)
            names = [column[0] for column in cursor.description]
            return [dict(zip(names, row, strict=True)) for row in cursor]

        return self._read(view, rows) or []

    def _read(self, view: str, read: Callable[[sqlite3.Connection], T]) -> T | None:
        """What `read` returns for a connection, or None if there is no usable database.

        `view` is the newest view that it reads. A file in a format without that view gives None
        too.
        """
        if not (self._path and access.holds_data(self._path)):
            return None
        try:
            with reading_as_it_is(self._path) as connection:
                return (
                    read(connection) if view in views_of(access.revision_of(connection)) else None
                )
        except CarulesError as error:
            log.warning(Phrase("going on without a database: {}", error.message))
            return None


def _labels_of(space: Space) -> str:
    """The SQL test, to follow a column of labels, for the rules of an ordinary space.

    The dot is the character after the hyphen, so this range has all labels that start with
    `SPACE-`.
    """
    return f"BETWEEN '{space.ordinary}-' AND '{space.ordinary}.'"
