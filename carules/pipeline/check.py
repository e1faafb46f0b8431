"""Checking a database, by computing stored rows again and comparing them."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from carules.analysis.cycles.widths import parse_widths, widest
from carules.analysis.emulations import checked_block
from carules.analysis.exact_dynamics import Rows
from carules.errors import CarulesError
from carules.pipeline.analyze import analyses
from carules.pipeline.check_gliders import faulty_gliders
from carules.pipeline.check_mortality import faulty_verdicts
from carules.pipeline.edges import Linker
from carules.plane.maps import NEIGHBORHOODS, space_size
from carules.properties.batch import batch_size
from carules.properties.columns import COLUMNS
from carules.properties.kurka import KurkaColumns
from carules.properties.planar import BATCH, PLANAR_COLUMNS, PlanarBatch, SpaceBatch, planar_rows
from carules.rule import Rule
from carules.rule2d import Rule2D, batch_of_one
from carules.space import Space, batch_of
from carules.store.file.read import reading
from carules.store.rule_rows import layer_slots, records
from carules.store.rules import Contents
from carules.support.frames import Result
from carules.workers.progress import progress

SAMPLE = 2_000
# The tables that `analyze` fills, each with the column that names the rule.
_ANALYZED = {"dynamics": "label", "kurka_tests": "label", "rings": "label", "emulations": "host"}
_LISTED = "(SELECT value FROM json_each(?))"


class Difference(NamedTuple):
    """A value in the database that differs from what is computed now."""

    label: str
    column: str
    stored: Any
    computed: Any


def differences(path: Path, everything: bool) -> Result:
    """The faults of a database, as rows. Without `everything`, it checks a random sample."""

    def rows() -> Iterator[Difference]:
        """The faults, for which the file is opened only when they are read."""
        with reading(path) as connection:
            yield from _differences(connection, everything)

    return Result(list(Difference._fields), rows())


def _differences(connection: sqlite3.Connection, everything: bool) -> Iterator[Difference]:
    """The faults in the file itself, or else those in its spaces, rules and gliders."""
    connection.execute("BEGIN")  # one state of the file, even during a build
    try:
        faults = [fault for (fault,) in connection.execute("PRAGMA integrity_check")]
    except sqlite3.DatabaseError as error:
        faults = [str(error)]
    if faults != ["ok"]:
        yield from (Difference("the file", "integrity", fault, "ok") for fault in faults)
        return
    yield from _spaces(connection)
    yield from _planar_rules(connection, everything)
    for label, view, pattern in faulty_gliders(connection, None if everything else SAMPLE):
        yield Difference(label, view, pattern, "no such glider")
    yield from map(Difference._make, faulty_verdicts(connection))
    chosen = "SELECT rowid AS id, space FROM rules"
    if not everything:  # as many from every space, so that small ones are not missed
        chosen = f"""SELECT id, space FROM (
            SELECT *, row_number() OVER (PARTITION BY space ORDER BY random()) AS turn
            FROM ({chosen})) WHERE turn <= {SAMPLE}"""
    total, done = connection.execute(f"SELECT count(*) FROM ({chosen})").fetchone()[0], 0
    contents = Contents(connection)
    spaces = {space.label: space for space in contents.spaces}
    with progress("checking", total) as advance:
        for label, group in groupby(connection.execute(f"{chosen} ORDER BY space"), itemgetter(1)):
            if (space := spaces.get(label)) is None:
                yield Difference(str(label), "space", label, "a stored space")
                continue
            while ids := [row[0] for row in islice(group, batch_size(space.colors, space.rho))]:
                yield from _rules(connection, contents, space, ids)
                advance(done := done + len(ids))


def _spaces(connection: sqlite3.Connection) -> Iterator[Difference]:
    """The faults in each space's shape and layer slots, and in what `coverage` claims of it."""
    slots = "SELECT * FROM layer_slots WHERE p = ? AND rho = ? ORDER BY layer, position"
    for label, *shape in connection.execute("SELECT space, p, rho, l, r FROM spaces").fetchall():
        space = Space.parse(label)
        if shape != (expected := [space.colors, space.rho, space.left, space.right]):
            yield Difference(label, "p, rho, l, r", str(shape), str(expected))
        layout = layer_slots(space.colors, space.rho)
        if connection.execute(slots, (space.colors, space.rho)).fetchall() != layout:
            yield Difference(label, "layers", "another layout", "the usual layout")
    claims = """SELECT space, max(rules), (SELECT count(*) FROM rules WHERE space = b.space)
        FROM coverage b GROUP BY space UNION ALL
        SELECT space, max(rules), (SELECT count(*) FROM rules2d WHERE b.space IN (space, 'planar'))
        FROM coverage2d b GROUP BY space"""
    for label, claimed, stored in connection.execute(claims):
        if stored < claimed:
            yield Difference(label, "rules", stored, claimed)


def _rules(
    connection: sqlite3.Connection, contents: Contents, space: Space, ids: list[int]
) -> Iterator[Difference]:
    """The faults in the columns, layers, edges and analyses of the rules with these rowids."""
    sql = f"""SELECT {", ".join(COLUMNS)}, parts FROM rules
        LEFT JOIN layer_parts USING (p, rho, code) WHERE rules.rowid IN {_LISTED}"""
    rows = connection.execute(sql, (json.dumps(ids),)).fetchall()
    stored = dict(zip([*COLUMNS, "parts"], zip(*rows, strict=True), strict=True))
    fresh = records(batch_of(space, [_code(space, code) for code in stored["code"]]))
    for name, values in (fresh.columns | {"parts": fresh.parts}).items():
        for label, old, new in zip(stored["label"], stored[name], values.tolist(), strict=True):
            if old != new:
                yield Difference(label, name, old, new)
    sql = f"SELECT source, target, kind, detail FROM relations WHERE source IN {_LISTED}"
    held = _edges(connection.execute(sql, (json.dumps(fresh.columns["label"].tolist()),)))
    due = _edges(row for some in Linker(contents, space).outgoing(fresh) for row in some.rows())
    yield from (Difference(source, "relations", edge, None) for source, edge in held - due)
    yield from (Difference(source, "relations", None, edge) for source, edge in due - held)
    yield from _analyses(connection, space, fresh.columns["label"].tolist())


def _planar_rules(connection: sqlite3.Connection, everything: bool) -> Iterator[Difference]:
    """The faults in `rules2d`: in all rows, or in a random sample of each space."""
    chosen = "" if everything else f"ORDER BY random() LIMIT {SAMPLE}"
    for (space,) in connection.execute("SELECT DISTINCT space FROM rules2d").fetchall():
        sql = f"SELECT {', '.join(PLANAR_COLUMNS)} FROM rules2d WHERE space IS ? {chosen}"
        stored = connection.execute(sql, (space,))
        while rows := stored.fetchmany(BATCH if space in NEIGHBORHOODS else 1):
            held = dict(zip(PLANAR_COLUMNS, zip(*rows, strict=True), strict=True))
            try:
                fresh = planar_rows(_planar_batch(space, held))
            except CarulesError:
                yield Difference(held["label"][0], "label", held["label"][0], "a planar rule")
                continue
            for name, values in fresh.items():
                for label, old, new in zip(held["label"], held[name], values.tolist(), strict=True):
                    if old != new:
                        yield Difference(label, name, old, new)


def _planar_batch(space: str | None, held: dict[str, Any]) -> PlanarBatch:
    """The rules of some rows of `rules2d`, which `held` gives by column.

    A damaged code is replaced by a valid one, and so shows up as a difference.
    """
    if space is None or space not in NEIGHBORHOODS:
        return batch_of_one(Rule2D.parse(held["label"][0]))
    size = space_size(space)
    return SpaceBatch(
        space, np.array([c % size if isinstance(c, int) else 0 for c in held["code"]])
    )


def _analyses(
    connection: sqlite3.Connection, space: Space, labels: list[str]
) -> Iterator[Difference]:
    """The faults in what `analyze` stored for these rules.

    Each rule is analyzed again at the widths, and up to the block length, that it has stored.
    """
    sql = """SELECT (SELECT json_group_array(width) FROM rings WHERE label = value),
        (SELECT block FROM analyzed WHERE label = value), value FROM json_each(?) ORDER BY 1, 2"""
    rows = [row for row in connection.execute(sql, (json.dumps(labels),)) if row[1]]
    for (widths, block), group in groupby(rows, itemgetter(0, 1)):
        codes = {space: {int(label.partition("-")[2]) for *_, label in group}}
        for piece in analyses(
            codes,
            parse_widths(json.loads(widths) or 1, widest(space.colors)),
            checked_block(space, block) if block > 1 else 1,
        ):
            computed, own = piece.rows(), (json.dumps([str(rule) for rule in piece.rules]),)
            _blank_untested(connection, computed)
            for table, key in _ANALYZED.items():
                held = set(
                    connection.execute(f"SELECT * FROM {table} WHERE {key} IN {_LISTED}", own)
                )
                for row in sorted(held ^ set(computed[table]), key=str):
                    sides = (str(row[1:]), None) if row in held else (None, str(row[1:]))
                    yield Difference(row[0], table, *sides)


def _blank_untested(connection: sqlite3.Connection, computed: Rows) -> None:
    """Take Kůrka's classes out of the fresh rows of rules that only version 0.3 has analyzed."""
    sql = f"SELECT label FROM kurka_tests WHERE label IN {_LISTED}"
    labels = json.dumps([row[0] for row in computed["dynamics"]])
    tested, newer = (
        {label for (label,) in connection.execute(sql, (labels,))},
        len(KurkaColumns._fields),
    )
    computed["kurka_tests"] = [row for row in computed["kurka_tests"] if row[0] in tested]
    computed["dynamics"] = [
        row if row[0] in tested else (*row[:-newer], *[None] * newer)
        for row in computed["dynamics"]
    ]


def _edges(rows: Iterable[tuple[str, str, str, str | None]]) -> Counter[tuple[str, str]]:
    """Rows of `relations`, counted by their source and a text that describes the rest.

    A recoloring's detail is any one of the permutations that fit, so it is left out.
    """
    return Counter(
        (source, " ".join(filter(None, (kind, detail if kind != "recolor" else None, target))))
        for source, target, kind, detail in rows
    )


def _code(space: Space, stored: Any) -> int:
    """A stored code as a number. An unreadable one gives 0, and so shows up as a difference."""
    try:
        return Rule(int(stored), space.colors, space.left, space.right).code
    except (CarulesError, TypeError, ValueError, OverflowError):
        return 0
