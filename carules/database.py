"""A database file, and everything that can be done with one.

The heavy libraries are imported by the methods that need them, to keep start-up short.
"""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from carules.errors import CarulesError
from carules.messages import Phrase
from carules.plane.maps import neighborhood_named
from carules.properties.columns import COLUMNS
from carules.properties.planar import PLANAR_COLUMNS
from carules.rule2d import AnyRule
from carules.space import Space, names_a_space
from carules.space2d import AnySpace, Space2D, parse_space
from carules.sql.preparing import prepare
from carules.store.lookups import Lookups
from carules.store.names import RuleFinder
from carules.support.arguments import listed
from carules.support.files import StrPath, as_path, output_kind
from carules.support.frames import Result, frame_of_rows

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

log = logging.getLogger("carules")

DEFAULT_PATH = "carules.db"
_BOOLEANS = {
    *("bijective", "fertile", "mortal"),
    *(name for name, column in COLUMNS.items() if column.kind == "boolean"),
    *(name for name, column in PLANAR_COLUMNS.items() if column.kind == "boolean"),
}
RuleLike = AnyRule | str | int
SpaceLike = AnySpace | str
Texts = str | Iterable[str] | None


class Database:
    """A database file of rules. Only `build` and `add` create it; ":memory:" is a temporary one.

    >>> with Database(":memory:") as db:
    ...     db.build("p2l1r1")
    ...     db.query("select code from rules where kappa = :k", k=3)["code"].tolist()
    [110, 124, 137, 193]
    """

    def __init__(self, path: StrPath | None = None) -> None:
        self._cleanup = ExitStack()
        if path == ":memory:":
            from tempfile import TemporaryDirectory

            path = Path(self._cleanup.enter_context(TemporaryDirectory()), DEFAULT_PATH)
        self.path = as_path(path or os.getenv("CARULES_DB") or DEFAULT_PATH).absolute()
        self._lookups = Lookups(self.path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Delete the file of a ":memory:" database.

        Nothing else needs closing, since each call opens and closes its own connection.
        """
        self._cleanup.close()

    def rule(
        self,
        text: RuleLike,
        space: SpaceLike | None = None,
        order: str | None = None,
        reversed: bool = False,
    ) -> Any:
        """A `Rule` or a `Rule2D` from any notation, or from a stored name."""
        return RuleFinder(self._lookups.names).find(text, space, order, reversed)

    def build(
        self,
        *spaces: SpaceLike,
        where: Texts = None,
        codes: str | range | None = None,
        sample: int | None = None,
        seed: int = 0,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        """Store spaces, by default the standard set, or their rules that meet all conditions.

        With `sample`, only so many of them, drawn as `Space.sample` draws them.
        """
        from carules.pipeline.build import build
        from carules.pipeline.matching import Spaces

        build(self.path, Spaces.parse(spaces), where, codes, sample, seed, workers, scheduler)

    def add(
        self,
        *rules: RuleLike,
        file: StrPath | Iterable[StrPath] | None = None,
        name: str | None = None,
        note: str | None = None,
        space: SpaceLike | None = None,
        order: str | None = None,
        replace: bool = False,
        reversed: bool = False,
        source: str | None = None,
        encoding: str | None = None,
        column: str | None = None,
        data: Texts = None,
        dry_run: bool = False,
    ) -> list[Any]:
        """Store single rules, given here or listed in files, and return them in their order.

        `file` is one path or several, each a file or a folder. On any error nothing is stored.
        With `dry_run` the rules are only returned.

        A list's other columns become `annotations` under `source`, by default the file's name.
        `column` names the one that holds the rule, and `data` those that are annotations whatever
        they are called. A file of spaceships fills `spaceships`.
        """
        from carules.lists.entries import ListOptions, entries
        from carules.lists.identity import Options
        from carules.lists.preview import note_first_lines
        from carules.pipeline.add import add

        options = Options(RuleFinder(self._lookups.names), space, order, reversed)
        listing = ListOptions(source, encoding, column, tuple(map(str, listed(data))))
        found = entries(options, rules, name, note, listed(file), listing)
        add(self.path, found, replace, dry_run)
        note_first_lines(found)
        return [entry.rule for entry in found]

    def measure(
        self,
        *spaces: SpaceLike,
        where: Texts = None,
        seed: int = 0,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> int:
        """Fill `behaviors` for the stored families, and say how many had to be simulated.

        A planar space, or "planar" for all such rules, fills `behaviors2d`.
        """
        from carules.pipeline.jobs import run_job
        from carules.pipeline.matching import Spaces
        from carules.pipeline.measure import measuring

        return run_job(self.path, measuring(Spaces.parse(spaces, where), seed), workers, scheduler)

    def analyze(
        self,
        *spaces: SpaceLike,
        where: Texts = None,
        width: int | str | Iterable[int] | None = None,
        block: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> int:
        """Fill `dynamics`, `rings` and `emulations` for stored rules; say how many needed it."""
        from carules.pipeline.analyze import analyzing
        from carules.pipeline.jobs import run_job
        from carules.pipeline.matching import Spaces

        return run_job(
            self.path, analyzing(Spaces.parse(spaces, where), width, block), workers, scheduler
        )

    def hunt(
        self,
        *spaces: SpaceLike,
        where: Texts = None,
        tries: int | None = None,
        seed: int = 0,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> int:
        """Fill `gliders`, `spaceships` and `hunted`; say how many rules or families needed it."""
        from carules.pipeline.hunt import hunting
        from carules.pipeline.jobs import run_job
        from carules.pipeline.matching import Spaces

        return run_job(
            self.path, hunting(Spaces.parse(spaces, where), tries, seed), workers, scheduler
        )

    def compute(
        self,
        function: Callable[..., object] | str,
        *spaces: SpaceLike,
        where: Texts = None,
        source: str | None = None,
        parameters: Mapping[str, Any] | None = None,
        replace: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        **named: Any,
    ) -> int:
        """Store a function's result for each stored rule that lacks one; say how many did.

        `function` is a callable, "file.py:name", or the name of a built-in function. It takes a
        rule, and returns a number, a text, a dict of these, or a list of such dicts. Its own
        parameters are given as keywords, or in the mapping `parameters`.

        The results become `annotations` under `source`, by default the function's name. Other code
        or parameters for the same source are refused, unless `replace` starts it again.
        """
        from carules.pipeline.compute.job import compute
        from carules.pipeline.matching import Spaces

        if not isinstance(parameters, Mapping | None):
            raise CarulesError("parameters go by name", "give a dict, or keywords such as steps=9")
        given, chosen = _by_name(parameters) | named, Spaces.parse(spaces, where)
        return compute(self.path, function, given, chosen, source, replace, workers, scheduler)

    def check(self, everything: bool = False) -> "pd.DataFrame":
        """The differences between stored values and newly computed ones, one in each row.

        It recomputes a sample of the stored rules, or with `everything` all of them.
        """
        from carules.pipeline.check import differences

        return frame_of_rows(*differences(self.path, everything))

    def query(
        self, query: StrPath, parameters: Mapping[str, Any] | None = None, /, **named: Any
    ) -> "pd.DataFrame":
        """The result of read-only SQL, a saved query's name or a .sql file, as a DataFrame.

        Its parameters are given by name, in a mapping or as keywords.
        """
        from carules.sql.answering import answering
        from carules.sql.statement import Statement

        prepared = prepare(query, _by_name(parameters) | named, self.rule)
        with answering(self.path, prepared, self.rule, None) as (columns, rows, _):
            frame = frame_of_rows(columns, rows)
        for name in set(columns) & _BOOLEANS - Statement(prepared.sql, {}).computed:
            if frame[name].dtype.kind == "i" and frame[name].dropna().isin((0, 1)).all():
                frame[name] = frame[name].astype("boolean" if frame[name].hasnans else bool)
        return frame

    @contextmanager
    def rows(
        self,
        query: StrPath,
        parameters: Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> Iterator[Result]:
        """A context manager that gives a query's column names and an iterator of its rows.

        It takes the same queries as `query`, but fetches the rows as they are consumed.
        """
        from carules.sql.answering import answering

        prepared = prepare(query, _by_name(parameters), self.rule)
        with answering(self.path, prepared, self.rule, timeout) as (columns, rows, _):
            yield Result(columns, rows)

    def graph(
        self,
        *subjects: SpaceLike | RuleLike,
        kinds: Texts = None,
        classes: bool = False,
        depth: int | None = None,
        path: StrPath | None = None,
        color: str | None = None,
        diagrams: bool = False,
    ) -> "nx.MultiDiGraph[str]":
        """A networkx graph whose nodes are rules, and whose edges are their relations.

        It holds whole spaces with their constructors, or what lies within `depth` edges of a rule.
        If `kinds` is "class" or "family", its components are the classes or the families.

        With `path` it is also written there, in the format that the extension names. A picture
        takes a `color`, which is a column or an annotation's source, and with `diagrams` it shows
        each rule's diagram in its node.
        """
        from carules.export.graph.request import GraphRequest, refuse_picture_options, save_graph

        found = [space_or_rule(self, subject) for subject in subjects]
        kinds = listed(kinds)
        request = GraphRequest.parse(kinds, classes, depth, drawn=False)
        if path is None:
            refuse_picture_options(color, diagrams)
        else:
            saved, _ = save_graph(
                found, kinds, classes, depth, self._lookups, path, color, diagrams
            )
            if saved.kinds == request.kinds:  # a picture may leave some out
                return saved.graph()
        return request.network(found, self._lookups).graph()

    def atlas(self, space: SpaceLike, path: StrPath, where: Texts = None) -> int:
        """Write a page to browse a space's classes, and say how many it shows."""
        from carules.export.atlas.page import write_atlas

        output_kind(path, ("html", "htm"))
        return write_atlas(Space.parse(str(space)), where, self._lookups, path)


def space_or_rule(
    db: Database,
    text: SpaceLike | RuleLike,
    space: str | None = None,
    order: str | None = None,
    reverse: bool = False,
) -> AnySpace | AnyRule:
    """The space or the rule that an argument names, where it may be either.

    A stored name wins over a planar space, since a user's rule may be named moore.
    """
    is_planar = neighborhood_named(text) and not RuleFinder(db._lookups.names).stored(text)
    if isinstance(text, Space | Space2D) or is_planar or names_a_space(text):
        if space or order or reverse:
            log.info(
                Phrase("{} is a space, so {space}, {order} and {reversed} do not apply to it", text)
            )
        return parse_space(text)
    rule: AnyRule = db.rule(text, space, order, reverse)
    return rule


def _by_name(parameters: object) -> dict[str, Any]:
    """A query's parameters as a dictionary. Anything but a mapping or None is refused."""
    if parameters is not None and not isinstance(parameters, Mapping):
        raise CarulesError("parameters go by name: write :k in the SQL and give k=3")
    return {str(name): value for name, value in (parameters or {}).items()}
