"""Running a user's SQL so that it can only read, and saying what is wrong with it."""

import difflib
import math
import re
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any

from carules import limits
from carules.errors import CarulesError, quoted
from carules.glossary import term_for
from carules.messages import Phrase
from carules.sql.parameters import with_parameters
from carules.store.annotations.views import source_views
from carules.store.file.views import PUBLIC_VIEWS
from carules.support.arguments import checked_seconds
from carules.support.frames import Result

_READING_ACTIONS = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_MOST_COLUMNS = 200
_READING_PRAGMAS = {"table_info", "table_xinfo", "table_list", "index_list", "index_info"}


class Deadline:
    """A time limit that starts when it is created.

    With None it never passes.

    A query and the notes on it share one.
    """

    def __init__(self, seconds: float | None) -> None:
        self.seconds = math.inf if seconds is None else checked_seconds(seconds)
        self._end = time.monotonic() + self.seconds

    def has_passed(self) -> bool:
        """Whether the time is up."""
        return time.monotonic() > self._end

    @contextmanager
    def watching(self, connection: sqlite3.Connection) -> Iterator[None]:
        """Stop the connection's statements with TimeoutError once the time is up.

        SQLite returns to Python now and then to ask, which also lets Ctrl-C through.
        """
        connection.set_progress_handler(self.has_passed, 10_000)
        try:
            yield
        except sqlite3.OperationalError as error:
            if getattr(error, "sqlite_errorcode", 0) != sqlite3.SQLITE_INTERRUPT:
                raise
            raise (TimeoutError if self.has_passed() else KeyboardInterrupt) from None
        finally:
            connection.set_progress_handler(None, 0)


def columns_read(
    connection: sqlite3.Connection, sql: str, parameters: Mapping[str, Any]
) -> set[tuple[str, str]] | None:
    """The tables or views, with their columns, that a statement reads; None if it is not valid.

    SQLite reports them while it compiles the statement, which is not run.
    """
    read = set()

    def record(action: int, table: str | None, column: str | None, *rest: str | None) -> int:
        """Note a column that is read, and allow only what `_authorize` allows."""
        if action == sqlite3.SQLITE_READ:
            read.add((str(table).lower(), str(column).lower()))
        return _authorize(action, table)

    connection.set_authorizer(record)
    try:
        connection.execute(f"EXPLAIN {sql}", parameters).close()
    except (sqlite3.Error, ValueError, OverflowError):
        return None
    finally:
        connection.set_authorizer(None)
    return read


@contextmanager
def guarded_query(
    connection: sqlite3.Connection,
    sql: str,
    parameters: Mapping[str, Any],
    deadline: Deadline | None = None,
) -> Iterator[Result]:
    """Run a user's SQL, which may only read. Rows are fetched as they are consumed."""
    deadline, bound = deadline or Deadline(None), _Parameters(parameters)
    # A read-only connection would still let ATTACH and VACUUM INTO write files.
    connection.set_authorizer(_authorize)
    try:
        with deadline.watching(connection), closing(connection.execute(sql, bound)) as cursor:
            if cursor.description is None:
                raise CarulesError("there is no query in that SQL", "write a SELECT")
            yield Result(_distinct([column[0] for column in cursor.description]), cursor)
    except TimeoutError:
        raise CarulesError(
            f"the query was stopped after {deadline.seconds:g} s",
            "narrow it",
            Phrase("raise {timeout}"),
        ) from None
    except (sqlite3.Error, UnicodeEncodeError) as error:
        if bound.missing:
            fix = Phrase("give it with {param:{}}", bound.missing)
            raise CarulesError(f"the query needs :{bound.missing}", fix) from None
        if problem := _problem(connection, error):
            raise problem from None
        raise
    finally:
        connection.set_authorizer(None)


def declared_types(connection: sqlite3.Connection, sql: str) -> list[str]:
    """For each column of a query, the type of the table's column that it shows, if any.

    Python's driver keeps these to itself, but a view tells them.
    """
    try:
        unbound = with_parameters(sql, lambda _: "NULL")
        connection.execute(f"CREATE TEMP VIEW carules_typed AS {unbound}")
        return [row[2] for row in connection.execute("PRAGMA temp.table_info(carules_typed)")]
    except (sqlite3.Error, ValueError):  # the query itself will say what is wrong
        return []
    finally:
        connection.execute("DROP VIEW IF EXISTS temp.carules_typed")


def bound_sizes(connection: sqlite3.Connection) -> None:
    """Limit the length of a value and the number of columns in a row.

    This is for SQL from the browser, where one value or one row must not fill the memory.
    """
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.WEB_VALUE_BYTES)
    connection.setlimit(sqlite3.SQLITE_LIMIT_COLUMN, _MOST_COLUMNS)


class _Parameters(dict[str, Any]):
    """The values of a query's parameters. `missing` names one that SQLite did not find."""

    missing: str | None = None

    def __missing__(self, name: str) -> Any:
        self.missing = name
        raise KeyError(name)


def _authorize(action: int, subject: str | None, *_: str | None) -> int:
    """SQLite's authorizer callback, which allows reading and denies all else."""
    allowed = (
        action in _READING_ACTIONS
        or (action == sqlite3.SQLITE_PRAGMA and str(subject).lower() in _READING_PRAGMAS)
        # Table-valued functions such as json_each announce themselves this way.
        or (action == sqlite3.SQLITE_UPDATE and subject == "sqlite_master")
    )
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _distinct(names: list[str]) -> list[str]:
    """The column names, with underscores added to repeated ones until all differ.

    A repeated name would lose a column in JSON and in a DataFrame.
    """
    found: list[str] = []
    for name in names:
        while name in found:
            name += "_"
        found.append(name)
    return found


def _problem(connection: sqlite3.Connection, error: Exception) -> CarulesError | None:
    """What is wrong with the query, or None if the fault is the file's."""
    text = " ".join(str(error).split())[:200]
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
    if code == sqlite3.SQLITE_AUTH or re.search("not authorized|cannot modify|not be modif", text):
        return CarulesError(
            "queries are read-only", "use SELECT, and `build` or `add` to store rules"
        )
    if unknown := re.fullmatch("no such (column|table): (.*)", text):
        kind, name = unknown.groups()
        return (
            _unknown_view(connection, name)
            if kind == "table"
            else _unknown_column(connection, name)
        )
    if text == 'near "-": syntax error':
        fix = 'put a name that has a hyphen in double quotes, as in "data_li-packard"'
        return CarulesError(f"the SQL is not valid: {text}", fix)
    if code in (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_TOOBIG, sqlite3.SQLITE_MISMATCH):
        return CarulesError(f"the SQL is not valid: {text}")
    return None


def _unknown_view(connection: sqlite3.Connection, name: str) -> CarulesError:
    """The error for a table that does not exist, with the nearest view."""
    known = _views(connection)
    near = difflib.get_close_matches(name.split(".")[-1].lower(), known, n=1, cutoff=0.6)
    hint = f"the nearest is {_as_typed(near[0])}" if near else f"the views are {', '.join(known)}"
    return CarulesError(f"no such view: {quoted(name)}", hint)


def _views(connection: sqlite3.Connection) -> list[str]:
    """The names of the public views, and of the views of this database's sources."""
    return [*PUBLIC_VIEWS, *source_views(connection)]


def _as_typed(name: str) -> str:
    """A name as it must be written in SQL."""
    return name if name.isidentifier() else '"' + name.replace('"', '""') + '"'


def _unknown_column(connection: sqlite3.Connection, name: str) -> CarulesError:
    """The error for a column that does not exist here.

    The hint is the view that has it, or else what the field's word means, or else a similar name.
    """
    word, known = name.split(".")[-1].lower(), public_columns(connection)
    is_ours = any(word in public_columns(connection, view) for view in PUBLIC_VIEWS)
    if not is_ours and (term := term_for(word)) and term.hint:
        return CarulesError(f"no such column: {quoted(name)}", f"for that, use {term.hint}")
    if not (near := difflib.get_close_matches(word, known, n=1, cutoff=0.6)):
        return CarulesError(
            f"no such column: {quoted(name)}",
            "put text in straight single quotes",
            "list the columns with: pragma table_info(rules)",
        )
    owners = [view for view in _views(connection) if near[0] in public_columns(connection, view)]
    return CarulesError(
        f"no such column here: {quoted(name)}",
        f"the nearest is {_as_typed(near[0])} in {', '.join(owners)}",
    )


def public_columns(connection: sqlite3.Connection, only: str | None = None) -> list[str]:
    """The column names of all public views, or `only` of one."""
    views, sql = [only] if only else _views(connection), "SELECT name FROM pragma_table_info(?)"
    return [name for view in views for (name,) in connection.execute(sql, (view,))]
