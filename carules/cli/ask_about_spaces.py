"""Ask about spaces: the commands that query, tabulate and count."""

import os
from pathlib import Path
from typing import Annotated

from carules.cli import options as o
from carules.cli.commands import command
from carules.database import Database
from carules.errors import CarulesError, quoted
from carules.export.rows.formats import Format
from carules.space import Space
from carules.sql.preparing import prepare, typed_value
from carules.sql.saved import saved_queries


@command()
def query(
    sql: Annotated[str, o.argument("SQL|NAME|FILE.sql|-", "- reads standard input.")],
    param: Annotated[
        list[str] | None, o.option("NAME=VALUE", "The value of :NAME. Repeatable.")
    ] = None,
    timeout: Annotated[float | None, o.option("SECONDS", "Stop the query then.", min=0)] = None,
    caption: o.CaptionText = None,
    output: o.RowFile = None,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Run read-only SQL.

    The views are rules, classes, relations, constructors, layers, coverage, behaviors, names,
    annotations, dynamics, rings, emulations, analyzed, gliders and hunted. For the plane there are
    also rules2d, coverage2d, behaviors2d, spaceships and growth_and_decay.

    \b
    carules query "select label, signs from rules where kappa = 3 and space = 'p2l1r1'"
    carules query family --param rule=30 -o family.xlsx
    carules query "pragma table_info(rules)"
    """
    from carules.sql.answering import answering

    write, database = o.row_writer(output, style, caption), Database(db)
    prepared = prepare(sql, _parameters(param or []), database.rule)
    with answering(database.path, prepared, database.rule, timeout) as (columns, rows, types):
        if not write(columns, rows, types=types):
            o.log.info("no rows; `carules query stored` and `stored_planar` tell what is there")


@command()
def queries(db: o.Db = None, style: o.Style = Format.TABLE) -> None:
    """List the saved queries, with their parameters.

    \b
    carules queries
    """
    rows = [
        (
            saved.name,
            saved.title,
            " ".join(f"{name}={default}" for name, default in saved.defaults.items()),
            saved.description,
        )
        for saved in saved_queries().values()
    ]
    columns = ["name", "title", "parameters", "description"]
    # Descriptions would overflow a terminal.
    shown = slice(columns.index("description") if style == Format.TABLE else None)
    o.print_rows(columns[shown], (row[shown] for row in rows), style)


@command()
def table(
    name: Annotated[str, o.argument("s1|...|s6", "s1, s3, s6: maps. s2, s4: orbits. s5: classes.")],
    space: Annotated[str | None, o.option("SPACE", "Another space.", "--space")] = None,
    compare: Annotated[bool, o.flag("--compare", "For s5: add the printed kappa.")] = False,
    caption: o.CaptionText = None,
    output: o.RowFile = None,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Regenerate a table of the paper.

    \b
    carules table s5 --compare
    carules table s5 --caption "The 88 elementary classes." -o s5.tex
    carules table s5 --space p3l0r1 --format latex
    """
    from carules.export.rows.paper_tables import paper_table

    write = o.row_writer(output, style, caption)
    chosen = None if space is None else Space.parse(space)
    with paper_table(name, chosen, compare, Database(db).path) as found:
        write(*found)


@command()
def census(
    space: Annotated[
        str, o.argument("SPACE", "The space to count, such as p2l2r2, k3r1T or moore.")
    ],
    by: Annotated[
        list[str] | None,
        o.option(
            "COLUMN",
            "Group by this column; by default kappa, or growth for planar rules. Repeatable.",
        ),
    ] = None,
    where: o.Where = None,
    total: Annotated[bool, o.flag("--total", "Print only the totals, without groups.")] = False,
    codes: o.Codes = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    db: Annotated[
        Path | None,
        o.option(
            "PATH",
            "Save the progress in this database, or in CARULES_DB, so that the census can resume.",
        ),
    ] = None,
    output: o.RowFile = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Count the rules and classes of a space, without storing them.

    If the output has the column distinct_classes, cite that one. It counts the classes that the
    rules belong to, while the column classes counts only the representatives among the rules.

    \b
    carules census p2l2r2
    carules census p2l1r2 --by surjective --by reversible
    carules census moore --by growth --by strobing
    carules census p4l1r1 --where number_conserving=1 --total
    """
    from carules.pipeline.census import census_result

    write = o.row_writer(output, style)
    checkpoint = Database(db).path if db or os.getenv("CARULES_DB") else None
    write(*census_result(space, by, codes, where, total, checkpoint, workers, scheduler))


def _parameters(texts: list[str]) -> dict[str, object]:
    """The values of a query's parameters by name, read from the `NAME=VALUE` texts of --param."""
    found: dict[str, object] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.lstrip(":@$").partition("="))
        if not equals:
            raise CarulesError(f"{quoted(text)} has no value; write --param name=value")
        if name in found:
            o.log.info("--param %s is given more than once, and only the last counts", name)
        found[name] = typed_value(value)
    return found
