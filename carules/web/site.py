"""The pages and files with which each address is answered.

Nothing here uses Datasette.

A slow page arrives without some of its parts, which the browser then fetches one by one. With the
parameter `all`, the page arrives whole.
"""

import io
import logging
import re
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, assert_never
from urllib.parse import urlencode

from markupsafe import Markup

from carules import glossary, limits
from carules.database import Database
from carules.errors import CarulesError, quoted
from carules.export.page import pictures
from carules.export.page.meanings import COLUMN_MEANINGS
from carules.export.page.render import environment
from carules.export.page.subjects import subject_of
from carules.export.pictures.inference import comparison
from carules.export.rows.formats import Format, Row, exact, write_rows
from carules.messages import Text, note_text
from carules.notation.parser import is_planar_notation
from carules.rule2d import AnyRule, parse_any
from carules.space import Space, size_text
from carules.space2d import AnySpace, Space2D, parse_space
from carules.sql.answering import answering
from carules.sql.parameters import parameter_names
from carules.sql.preparing import prepare_typed, typed_value
from carules.sql.saved import SavedQuery, saved_queries
from carules.sql.statement import Statement
from carules.store.coverage import Build
from carules.store.file.views import PUBLIC_VIEWS
from carules.store.lookups import Lookups
from carules.store.planar_rules import EVERY_PLANAR
from carules.web.gallery import PAGE
from carules.web.messages import BROWSER, for_browser
from carules.web.needs import waiting_queries
from carules.web.spaces import PICTURE, TABLE_FILES, SpacePage
from carules.web.uploads import Upload, inferred
from carules.web.warm_up import WarmUp

log = logging.getLogger("carules")
NAME = "carules"
NOT_YET = 202  # the status of a reply that needs a search which is still being prepared
Asked = dict[str, str]  # the parameters after the question mark of an address
# The label of a rule on the line, and then that of a planar rule in B/S notation.
_LABEL = re.compile(r"p[0-9]{1,4}l[0-9]{1,2}r[0-9]{1,2}-[0-9]{1,4000}")
_UP_TO = "0?1?2?3?4?"
_COUNTING_LABEL = re.compile(
    f"B{_UP_TO}5?6?7?8?/S{_UP_TO}5?6?7?8?|B{_UP_TO}5?6?/S{_UP_TO}5?6?H|B{_UP_TO}/S{_UP_TO}V"
)
# The columns in which a text in any planar notation is taken for a rule.
_PLANAR_LABELS = ("label", "gc", "representative", "dual", "min_rule", "max_rule")
_TOPICS = ("Classes and equivalence", "Rules with a property", "Construction", "The plane")
_BYTES_PER_CELL = 30  # an allowance for the HTML around a table cell


class Reply(NamedTuple):
    """An HTTP response. If `file` is set, the browser saves the body under that name."""

    body: str | bytes
    status: int = 200
    content_type: str = "text/html; charset=utf-8"
    file: str | None = None


class _StoredSpace(NamedTuple):
    """A space in the home page's list, with its size in words and its stored parts."""

    space: AnySpace
    size: str
    builds: list[Build]


class _Cell(NamedTuple):
    """A value of a query's result as a page shows it."""

    text: str
    is_number: bool


class _Notes(logging.Handler):
    """A logging handler that collects the notes of each request, to show them on its page.

    A request runs on one thread, so each thread has its own list. The notes of any other thread go
    to the handlers in `terminal`.
    """

    def __init__(self) -> None:
        super().__init__()
        self.of_thread = threading.local()
        self.terminal: list[logging.Handler] = []

    def emit(self, record: logging.LogRecord) -> None:
        """Add a note to this thread's list, unless it is there already."""
        if (notes := getattr(self.of_thread, "notes", None)) is None:
            for handler in self.terminal:
                handler.handle(record)
        elif (message := note_text(record, BROWSER)) not in notes:
            notes.append(message)


class Site:
    """The website of one database file, with a method for each kind of address."""

    def __init__(self, path: Path) -> None:
        self._database, self._notes = Database(path), _Notes()
        self._lookups, self.warm_up = Lookups(self._database.path), WarmUp()
        self._templates = environment(Path(__file__).parent / "templates")
        self._blocks: Any = self._macros("blocks.html")
        self._space_parts: Any = self._macros("space_parts.html")

    def _macros(self, template: str) -> object:
        """The macros of a template, as an object on which Python can call them."""
        return self._templates.get_template(template).make_module(
            {"served": True, "page_size": PAGE}
        )

    def collect_notes(self) -> None:
        """Send the notes of each later request to its page, and no longer to the terminal."""
        self._notes.terminal, log.handlers = log.handlers, [self._notes]

    @cached_property
    def top(self) -> Markup:
        """The styles and the navigation, for the pages that Datasette writes."""
        return Markup(self._templates.get_template("top.html").render())

    @property
    def views(self) -> list[str]:
        """The views that can be browsed. One of a source needs a name that fits an address."""
        of_sources = self._lookups.source_views()
        return [
            *PUBLIC_VIEWS,
            *(name for name in of_sources if re.fullmatch(r"[\w-]+", name, re.ASCII)),
        ]

    def answered(self, answer: Callable[[], Reply]) -> Reply:
        """The reply of `answer`, or an error page if it raises a `CarulesError`.

        The request starts with an empty list of notes.
        """
        self._notes.of_thread.notes = []
        try:
            return answer()
        except CarulesError as error:
            return self.problem(error.message)

    def problem(self, message: Text, status: int = 400) -> Reply:
        """A page that shows an error message."""
        return self._page("problem.html", status, error=for_browser(message), asked={}, text="")

    def card(self, value: Any, column: str) -> Markup | None:
        """A link with a small picture if a table cell holds a rule's label, and otherwise None."""
        if not isinstance(value, str):
            return None
        if _COUNTING_LABEL.fullmatch(value):
            return Markup(self._blocks.card(value))
        # In any other column, text such as 1/2/23 is more likely a date.
        if _LABEL.fullmatch(value) or (column in _PLANAR_LABELS and is_planar_notation(value)):
            with suppress(CarulesError):
                return Markup(self._blocks.card(parse_any(value)))
        return None

    def home(self, asked: Asked) -> Reply:
        """The home page, with the saved queries by topic and the spaces that are stored."""
        subsets, topics = defaultdict(list), {topic: list[SavedQuery]() for topic in _TOPICS}
        for build in self._lookups.builds():
            if build.space != EVERY_PLANAR:
                subsets[parse_space(build.space)].append(build)
        for query in saved_queries().values():
            topics.setdefault(query.topic, []).append(query)
        spaces = [
            _StoredSpace(s, size_text(s), subsets[s])
            for s in sorted(subsets, key=_place_in_the_list)
        ]
        path = self._database.path
        values = {"spaces": spaces, "topics": topics, "waiting": waiting_queries(path)}
        return self._page("home.html", 200, **values, views=self.views, file=path.name)

    def glossary(self, asked: Asked) -> Reply:
        """The page with every term, and with the meaning of each column."""
        return self._page(
            "glossary.html", topics=glossary.TOPICS, columns=COLUMN_MEANINGS, paper=glossary.PAPER
        )

    def space(self, asked: Asked, name: str) -> Reply:
        """The page of the space `name`."""
        page = self._space_page(asked, name)
        _ = page.gallery.sql, page.color  # a bad choice is refused here, not in a part
        names = (
            ("counts", "classes", *(["grid"] if page.color_columns else ()))
            if "all" in asked
            else ()
        )
        filled = {part: Markup(self.space_part(asked, part, name).body) for part in names}
        values = {"page": page, "filled": filled, "later": not filled, "again": urlencode(asked)}
        return self._page("space.html", 200, **values, table_files=TABLE_FILES, picture=PICTURE)

    def space_part(self, asked: Asked, part: str, name: str) -> Reply:
        """One part of a space's page as HTML: its `counts`, its `grid` or its `classes`."""

        def html() -> Markup:
            """Compute the part's content, and render it with the macro of its name."""
            page = self._space_page(asked, name)
            content = {
                "counts": lambda: list(page.counts()),
                "grid": page.grid,
                "classes": page.classes,
            }
            if part not in content:
                raise CarulesError(f"a page has no part {quoted(part)}", "check the address")
            return Markup(getattr(self._space_parts, part)(page, content[part]()))

        return self._part(html)

    def space_file(self, asked: Asked, name: str, file: str) -> Reply:
        """One of the files that a space's page offers: the graph's picture, or a download."""
        page = self._space_page(asked, name)
        if file == PICTURE:
            return Reply(page.file(file), content_type="image/svg+xml")
        return Reply(page.file(file), 200, "application/octet-stream", f"{page.space}-{file}")

    def _space_page(self, asked: Asked, name: str) -> SpacePage:
        """The content of a space's page. A parameter that the page does not have is refused."""
        page = SpacePage(parse_space(name), asked, self._database)
        known = {*page.gallery.choices, "where", "page", "color", "all"}
        if unknown := sorted(asked.keys() - known):
            raise CarulesError(f"this page has no parameter {quoted(unknown[0])}", "leave it out")
        return page

    def rule(self, asked: Asked, text: str) -> Reply:
        """The page of the rule that `text` gives in any notation, or an error page (404)."""
        reverse = asked.get("reversed", "0").lower() not in ("0", "no", "false", "off")
        try:
            rule = self._database.rule(
                text, asked.get("space") or None, asked.get("order") or None, reverse
            )
        except CarulesError as error:
            return self._page(
                "problem.html", 404, error=for_browser(error.message), asked=asked, text=text
            )
        if "all" in asked and self._must_wait_for_gliders(rule):
            return self._not_yet()
        subjects = [subject_of(rule, self._lookups, searches=True)]
        return self._page("rule.html", subjects=subjects, later="all" not in asked)

    def part(self, asked: Asked, name: str, label: str) -> Reply:
        """The part `name` of a rule's page as HTML, such as its gliders."""
        with suppress(CarulesError):  # a bad label is refused below, as a part
            if name == "gliders" and self._must_wait_for_gliders(parse_any(label)):
                return self._not_yet()

        def html() -> Markup:
            """Render the sections that belong to the part."""
            subject = subject_of(parse_any(label), self._lookups, searches=True)
            if name not in (section.part for section in subject.sections):
                raise CarulesError(f"a page has no part {quoted(name)}", "check the address")
            return Markup(self._blocks.part(subject, name))

        return self._part(html)

    def _must_wait_for_gliders(self, rule: AnyRule) -> bool:
        """Whether a rule's gliders need a search that is not ready yet."""
        is_known = subject_of(rule, self._lookups).is_in_the_catalog
        return not (is_known or self.warm_up.is_ready(rule.dimension))

    def _not_yet(self) -> Reply:
        """What stands in the place of a rule's gliders until the search for them is ready."""
        return Reply(self._blocks.not_yet(self.warm_up.is_compiling), NOT_YET)

    def _part(self, html: Callable[[], Markup]) -> Reply:
        """The reply for one part of a page: its HTML or its error, followed by its own notes."""
        earlier, self._notes.of_thread.notes = self._notes.of_thread.notes, []
        try:
            body, status = html(), 200
        except CarulesError as error:
            body, status = Markup(self._blocks.notes([for_browser(error.message)])), 400
        notes, self._notes.of_thread.notes = self._notes.of_thread.notes, earlier
        return Reply(body + Markup(self._blocks.notes(map(for_browser, notes))), status)

    def infer(self, upload: Callable[[], Upload] | None) -> Reply:
        """The form for a diagram, with the rules that fit the one that was sent, if any was."""
        page: dict[str, Any] = {"fields": {}, "error": None, "found": None, "picture": None}
        try:
            if upload:
                page["fields"], files = upload()
                page["found"] = found = inferred(page["fields"], files, PAGE)
                page["picture"] = pictures.png(comparison(found))
        except CarulesError as error:
            page["error"] = for_browser(error.message)
        return self._page("infer.html", 400 if page["error"] else 200, **page)

    def diagram(self, asked: Asked, label: str) -> Reply:
        """The small picture of a rule, as PNG."""
        return Reply(pictures.thumbnail(parse_any(label)), content_type="image/png")

    def query(self, asked: Asked, name: str | None = None, kind: str | None = None) -> Reply:
        """The result of the saved query `name`, or of the SQL in the address.

        It is a page, or a download if `kind` is "csv" or "json".
        """
        saved = saved_queries()[name] if name else None
        sql = saved.sql if saved else asked.get("sql", "")
        names = saved.parameters if saved else parameter_names(sql)
        given = {n: typed_value(asked[n].strip()) for n in names if asked.get(n, "").strip()}
        for unused in asked.keys() - {*names, "sql"}:
            if asked[unused] and not unused.startswith("_"):
                log.info("the query has no parameter %s", quoted(unused))
        page: dict[str, Any] = {"saved": saved, "sql": sql, "asked": asked, "names": names}
        page |= {"columns": [], "rows": [], "more": False, "error": None, "again": urlencode(asked)}
        page["waiting"] = waiting_queries(self._database.path) if saved and saved.needs else ()
        if not sql.strip() and not kind:
            return self._page("query.html", **page, views=self.views)
        try:
            query = prepare_typed(saved or sql, given, self._database.rule)
            path, find = self._database.path, self._database.rule
            with answering(path, query, find, limits.WEB_SECONDS, bounded=True) as answer:
                columns, rows, _ = answer
                if kind:
                    return _download(name or "query", Format(kind), columns, rows)
                shown, page["read"] = self._shown(columns, rows), Statement(sql, {}).tables
                page |= {"columns": columns, "rows": shown, "more": next(rows, None) is not None}
        except CarulesError as error:
            page["error"] = for_browser(error.message)
        return self._page("query.html", 400 if page["error"] else 200, **page, views=self.views)

    def _shown(self, columns: list[str], rows: Iterator[Row]) -> list[list[_Cell]]:
        """As many rows as fit a page, with each cell as its text and whether it is a number."""
        shown, size = [], 0
        for row in rows:
            shown.append(
                [
                    _Cell(self.card(v, c) or exact(v), isinstance(v, int | float))
                    for c, v in zip(columns, row, strict=True)
                ]
            )
            size += sum(len(text) + _BYTES_PER_CELL for text, _ in shown[-1])
            if len(shown) == limits.WEB_ROWS or size > limits.WEB_PAGE_BYTES:
                break
        return shown

    def _page(self, template: str, status: int = 200, **values: Any) -> Reply:
        """A page rendered from a template, with the notes that this request has made so far."""
        notes = list(map(for_browser, getattr(self._notes.of_thread, "notes", ())))
        page = self._templates.get_template(template).render(values, served=True, notes=notes)
        return Reply(page, status)


def _download(name: str, style: Format, columns: list[str], rows: Iterator[Row]) -> Reply:
    """A query's rows as a CSV or JSON file to download.

    It is made whole before it is sent, so that a file is never cut short in silence.
    """
    text = io.TextIOWrapper(file := io.BytesIO(), "utf-8", newline="")

    def bounded() -> Iterator[Row]:
        """The rows, with an error as soon as the file has grown beyond its limit."""
        for row in rows:
            if file.tell() > limits.WEB_DOWNLOAD_BYTES:
                raise CarulesError(
                    f"a download has at most {limits.WEB_DOWNLOAD_BYTES:,} bytes",
                    "`carules query` writes larger files",
                )
            yield row

    write_rows(text, columns, bounded(), style)
    text.flush()
    kind = "text/csv" if style == Format.CSV else "application/json"
    return Reply(file.getvalue(), 200, f"{kind}; charset=utf-8", f"{name}.{style}")


def _place_in_the_list(space: AnySpace) -> tuple[int, ...]:
    """The key by which the home page sorts spaces: the line by colors and size, then the plane."""
    match space:
        case Space():
            return space.dimension.number, space.colors, space.rho, space.left
        case Space2D():
            return (space.dimension.number,)
        case _:
            assert_never(space)
