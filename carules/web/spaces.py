"""The parts and files of a space's page."""

import gzip
import io
import math
import shutil
import threading
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, assert_never

from carules import limits
from carules.analysis import fertility
from carules.database import Database
from carules.dimensions import LINE, PLANE
from carules.errors import CarulesError, quoted
from carules.export.graph import grid
from carules.export.graph.request import save_graph
from carules.export.page.spaces import Summary, summary_of
from carules.export.rows.paper_tables import paper_table
from carules.export.rows.row_files import save_rows
from carules.pipeline.census import census_result
from carules.space import Space
from carules.space2d import AnySpace, Space2D
from carules.sql.saved import saved_queries
from carules.store.coverage import Build
from carules.store.lookups import Lookups
from carules.store.rules import within
from carules.support.logs import without_notes
from carules.web.gallery import Gallery

TABLE_FILES = [f"table_s5.{kind}" for kind in ("csv", "xlsx", "md", "tex")]
GRAPH_FILES = [f"graph.{kind}" for kind in ("graphml", "gexf", "dot", "json")]
PICTURE = "graph.svg"
# The most rules of a graph that is drawn, and of a graph file that is sent without gzip.
_DRAWN_RULES, _PLAIN_GRAPH = 256, 65_536
# The most rules that `_stand_in` holds, and the most outputs in all of their recolorings.
_UNSTORED_RULES, _UNSTORED_OUTPUTS = 1_024, 200_000
# The saved queries that a page shows, each with the view that it needs.
_SUMMARIES = {
    LINE: {"kappa_vs_behavior": "behaviors", "speeds_by_kappa": "hunted"},
    PLANE: {"fate_by_growth": "behaviors2d"},
}
_creating = threading.Lock()  # one new database at a time, since Alembic's context is global


class Counts(NamedTuple):
    """A small table of counts on a space's page, with its title."""

    title: str
    columns: list[str]
    rows: list[tuple[Any, ...]]


class SpacePage:
    """The content of a space's page, each piece computed when a template asks for it."""

    def __init__(self, space: AnySpace, asked: Mapping[str, str], database: Database) -> None:
        self.space, self.asked = space, asked
        self.gallery = Gallery(space, asked)
        self._database, self._lookups = database, Lookups(database.path)

    @cached_property
    def summary(self) -> Summary:
        """How many rules and classes the space has."""
        return summary_of(self.space)

    @cached_property
    def builds(self) -> list[Build]:
        """The records of which parts of the space were built into the database."""
        return self._lookups.builds(self.space)

    @cached_property
    def stored(self) -> int:
        """How many rules of the space are in the database."""
        return self._lookups.stored_rules(self.space)

    @cached_property
    def color_columns(self) -> list[str]:
        """The columns and annotations that can color the grid of all rules, if there is one."""
        if not grid.has_a_grid(self.space):
            return []
        dimension = self.space.dimension
        own = (
            name
            for name, column in dimension.columns.items()
            if (column.discrete or column.kind == "real") and not column.placed
        )
        keys = self._lookups.annotation_keys()
        sources = {s for s in {s for s, _ in keys} if self._lookups.annotates(s, self.space)}
        given = (f"{source}.{key}" for source, key in keys if source in sources)
        measured = grid.measured_columns(dimension)
        proven = fertility.NAMES if dimension is PLANE else ()
        return list(dict.fromkeys([dimension.main_column, *proven, *measured, *own, *given]))

    @property
    def color(self) -> str | None:
        """The column that colors the grid: the one asked for, or else the first on offer."""
        if (name := self.asked.get("color")) and name not in self.color_columns:
            raise CarulesError(
                f"the picture of this space cannot be colored by {quoted(name)}",
                "choose a column from the menu on its page",
            )
        return name or next(iter(self.color_columns), None)

    @property
    def views(self) -> list[str]:
        """The views whose columns the page shows."""
        return [self.space.dimension.table, self.space.dimension.measured_view]

    @property
    def has_table_s5(self) -> bool:
        """Whether the paper's Table S5 applies, which it does only on the line."""
        return self.space.dimension is LINE

    @property
    def files(self) -> list[str]:
        """The names of the files on offer, which are those that can be made within a request."""
        size = self.space.size
        if size > limits.WEB_GRAPH_RULES or _classifying_cost(self.space) > limits.WEB_CENSUS:
            return []
        return [
            *(TABLE_FILES if self.has_table_s5 else ()),
            *(f"{name}.gz" if size > _PLAIN_GRAPH else name for name in GRAPH_FILES),
            *([PICTURE] if size <= _DRAWN_RULES else ()),
        ]

    def file(self, name: str) -> bytes:
        """The content of one of `files`, which is made now."""
        if name not in self.files:
            raise CarulesError(f"{self.space} has no file {quoted(name)} here", "see its page")
        with TemporaryDirectory() as folder:
            path = Path(folder, name.removesuffix(".gz"))
            if name in TABLE_FILES:
                space = Space.parse(self.space.label)
                with _creating, paper_table("s5", space, False, self._database.path) as table:
                    save_rows(path, *table)
            else:
                save_graph([self.space], None, False, None, self._lookups, path)
            if path.name == name:
                return path.read_bytes()
            with path.open("rb") as plain, gzip.open(packed := io.BytesIO(), "wb", 3) as file:
                shutil.copyfileobj(plain, file)
            return packed.getvalue()

    def grid(self) -> bytes:
        """A PNG picture of the whole space, with one cell for each rule."""
        grid.draw_grid(self.space, self.color, self._lookups, file := io.BytesIO(), "png")
        return file.getvalue()

    def counts(self) -> Iterator[Counts]:
        """The tables that count the space's rules.

        The first counts by the main column: all rules if that is quick, and otherwise the stored
        ones. The others sum up the stored measurements and hunts.
        """
        space, first = self.space, self.space.dimension.main_column
        is_radius_two = (space.colors, space.sites) == (2, 5)
        if (
            _classifying_cost(space) <= limits.WEB_CENSUS or is_radius_two
        ):  # its census is specially fast
            with without_notes():  # they would be about the column that is left out
                columns, rows = census_result(space, first, None, None, False, None, None, None)
            # The last column is the number of classes that a group's rules lie in.
            shown = itemgetter(*map(columns.index, (first, "rules", columns[-1])))
            yield Counts(f"All rules by {first}", list(shown(columns)), list(map(shown, rows)))
        elif self.stored:
            sql = f"""SELECT {first}, count(*) AS rules FROM {space.dimension.table}
                WHERE {within(space)} GROUP BY 1"""
            yield self._answer(f"The stored rules by {first}", sql, {})
        queries = _SUMMARIES[space.dimension] if self.stored and not space.totalistic else {}
        for name, view in queries.items():
            if self._lookups.holds(view):
                yield self._answer(saved_queries()[name].title, name, {"space": space.label})

    def classes(self) -> tuple[list[dict[str, Any]], int | None]:
        """The rows of the gallery, and the number of rules in the stand-in database.

        That number is None if the space has stored rules, because the rows then come from those.
        """
        if self.stored:
            return self._classes_in(self._database), None
        if self.gallery.needs_a_job:
            raise CarulesError(
                f"no rule of {self.space} is stored, so none is measured or hunted",
                "leave that choice out, or store rules with `carules build`",
            )
        with without_notes():  # they would be about the stand-in
            database, drawn = _stand_in(self.space)
            return self._classes_in(database), drawn

    def _classes_in(self, database: Database) -> list[dict[str, Any]]:
        """The rows that the gallery's query gives in a database, each by column name."""
        with database.rows(self.gallery.sql, timeout=limits.WEB_SECONDS) as (columns, rows):
            return [dict(zip(columns, row, strict=True)) for row in rows]

    def _answer(self, title: str, query: str, values: dict[str, str]) -> Counts:
        """The result of a query, given as SQL or by its saved name, as a table of counts."""
        with self._database.rows(query, values, limits.WEB_SECONDS) as (columns, rows):
            return Counts(title, columns, list(rows))


def _classifying_cost(space: AnySpace) -> int:
    """An estimate of the cost of classifying a whole space.

    On the line it is the number of outputs in all recolorings of all rules.
    """
    match space:
        case Space():
            return space.size * space.ordinary.digits * math.factorial(min(space.colors, 20))
        case Space2D():
            return space.size  # its columns need only the counts, and no table
        case _:
            assert_never(space)


@lru_cache(maxsize=8)
def _stand_in(space: AnySpace) -> tuple[Database, int]:
    """A database in memory for a space without stored rules, and how many rules it holds.

    It holds all rules of a small space, and a random sample of a larger one.
    """
    most = max(12, min(_UNSTORED_RULES, _UNSTORED_OUTPUTS * space.size // _classifying_cost(space)))
    rules = list(space.rules()) if space.size <= most else space.sample(most)
    with _creating:
        (database := Database(":memory:")).add(*rules)
    return database, len(rules)
