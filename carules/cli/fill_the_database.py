"""Fill the database: the commands that store rules and results, and verify them."""

from typing import Annotated

import typer

from carules.cli import options as o
from carules.cli.commands import command
from carules.cli.function_parameters import read_parameters
from carules.database import Database
from carules.errors import counted
from carules.export.rows.formats import Format
from carules.store.lookups import Lookups


@command(resumes=True)
def build(
    spaces: Annotated[
        list[str] | None,
        o.argument("[SPACE]...", "The spaces to store, such as p2l1r1, k3r1T or moore."),
    ] = None,
    where: o.Where = None,
    codes: o.Codes = None,
    sample: Annotated[
        int | None, o.option("N", "Store only N rules, drawn at random.", min=1)
    ] = None,
    seed: Annotated[int, o.option("N", "The random seed of the sample.", min=0)] = 0,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    db: o.Db = None,
) -> None:
    """Store the rules of whole spaces, or subsets of them.

    If you name no space, it stores the standard set, with the catalog of gliders and spaceships. An
    interrupted build resumes when you repeat the command.

    \b
    carules build
    carules build p2l2r2 --where kappa=3
    carules build p2l3r3 --sample 1000 --where langton_lambda=1/4
    """
    database = Database(db)
    database.build(
        *spaces or (),
        where=where,
        codes=codes,
        sample=sample,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )
    lookups = Lookups(database.path)
    rules, held, planar = (
        lookups.total("rules"),
        lookups.total("rules", "spaces"),
        lookups.total("rules2d"),
    )
    parts = [f"{rules:,} rules in {held} spaces"] if rules or not planar else []
    parts += [f"{planar:,} planar rules"] if planar else []
    o.log.info(f"{database.path} holds {', and '.join(parts)}")


@command()
def add(
    rules: Annotated[list[str] | None, o.argument("[RULE]...", "Rules in any notation.")] = None,
    file: Annotated[
        list[str] | None,
        o.option(
            "PATH...",
            "Lists of rules or spaceships, or folders of them: text, CSV, Markdown, JSON or "
            ".xlsx. Write - for standard input.",
        ),
    ] = None,
    name: Annotated[
        str | None, o.option("TEXT", "A name that you can then type for the rule.")
    ] = None,
    note: Annotated[str | None, o.option("TEXT", "A note on the rule.")] = None,
    source: Annotated[
        str | None,
        o.option(
            "NAME", "The source of the annotations or spaceships; by default the file's name."
        ),
    ] = None,
    encoding: Annotated[
        str | None, o.option("NAME", "The text encoding of the list, such as shift_jis.")
    ] = None,
    column: Annotated[
        str | None, o.option("NAME", "The title or number of the column that holds the rule.")
    ] = None,
    data: Annotated[
        list[str] | None,
        o.option(
            "NAME", "Store this column as an annotation, even if its title is L or k. Repeatable."
        ),
    ] = None,
    replace: Annotated[
        bool, o.flag("--replace", "Overwrite stored names, notes and annotations.")
    ] = False,
    dry_run: Annotated[
        bool, o.flag("--dry-run", "Print the rule that each line gives, and store nothing.")
    ] = False,
    space: o.BareSpace = None,
    order: o.Order = None,
    reverse: o.Reversed = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Store single rules of any size, with names and annotations.

    \b
    carules add 184 --name traffic
    carules add --file rules.csv
    carules add --file lists/*.md --dry-run
    carules add --file ship.rle
    """
    from carules.lists import preview
    from carules.lists.entries import ListOptions, entries
    from carules.lists.finding import rules_and_paths
    from carules.lists.identity import Options
    from carules.pipeline.add import add as add_entries
    from carules.store.names import RuleFinder

    database = Database(db)
    finder = RuleFinder(Lookups(database.path).names)
    rules, paths = rules_and_paths(rules or [], file or [], finder.knows)
    listing = ListOptions(source, encoding, column, tuple(data or ()))
    found = entries(Options(finder, space, order, reverse), rules, name, note, paths, listing)
    add_entries(database.path, found, replace, dry_run)
    if dry_run:
        o.print_rows(preview.COLUMNS, preview.rows(found), style)
    else:
        o.note_unused("--format", style != Format.TABLE, "with --dry-run")
        preview.note_first_lines(found)
    distinct = {entry.rule for entry in found}
    spaces = sorted({str(rule.space or "other planar kinds") for rule in distinct})
    held = ", ".join(map(str, spaces)) if len(spaces) <= 5 else f"{len(spaces)} spaces"
    what = next(iter(distinct)) if len(distinct) == 1 else f"{len(distinct):,} rules of {held}"
    o.log.info("%s %s in %s", "would store" if dry_run else "stored", what, database.path)


@command(resumes=True)
def measure(
    spaces: Annotated[
        list[str] | None,
        o.argument("[SPACE]...", "By default all on the line. Write planar for all planar rules."),
    ] = None,
    where: o.Where = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    db: o.Db = None,
) -> None:
    """Simulate stored rules and record their behavior or fate.

    \b
    carules measure p2l1r1
    carules measure moore --where growth=depends
    carules query kappa_vs_behavior
    """
    count = Database(db).measure(
        *spaces or (), where=where, seed=seed, workers=workers, scheduler=scheduler
    )
    o.log.info(
        f"measured {count:,} families or planar rules" if count else "all were measured already"
    )


@command(resumes=True)
def analyze(
    spaces: Annotated[list[str] | None, o.argument("[SPACE]...", "By default all stored.")] = None,
    where: o.Where = None,
    width: Annotated[
        str | None, o.option("N|A..B", "The widths of the rings; by default 1..10.")
    ] = None,
    block: o.Block = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    db: o.Db = None,
) -> None:
    """Store the exact dynamics of the stored rules.

    It fills dynamics, rings and emulations, and resumes when it is repeated.

    \b
    carules analyze p2l1r1
    carules analyze p2l1r2 --where surjective=1 --width 1..14
    carules query bijective --param width=7
    """
    count = Database(db).analyze(
        *spaces or (), where=where, width=width, block=block, workers=workers, scheduler=scheduler
    )
    o.log.info(f"analyzed {count:,} rules" if count else "all were analyzed already")


@command(resumes=True)
def hunt(
    spaces: Annotated[
        list[str] | None,
        o.argument("[SPACE]...", "By default all. Write planar for all planar rules."),
    ] = None,
    where: o.Where = None,
    tries: Annotated[
        int | None,
        o.option("N", "Random starts for each rule; by default 500, or 3,000 in the plane.", min=1),
    ] = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    db: o.Db = None,
) -> None:
    """Search the stored rules for gliders and spaceships.

    It fills gliders, spaceships and hunted. It resumes, and more tries or another seed add to it.
    Planar rules are also searched row by row, with an effort that grows with the tries.

    \b
    carules hunt p2l1r1 --seed 1
    carules hunt p2l1r2 --where behavior=complex
    carules hunt hexagonal --tries 20000
    carules query most_speeds
    """
    count = Database(db).hunt(
        *spaces or (), where=where, tries=tries, seed=seed, workers=workers, scheduler=scheduler
    )
    o.log.info(
        f"hunted in {count:,} families or planar rules; any may have gliders that were not found"
        if count
        else "all were hunted already; more --tries or another --seed searches further"
    )


@command(resumes=True)
def compute(
    function: Annotated[
        str, o.argument("FUNCTION", "A built-in function's name, or file.py:name for your own.")
    ],
    spaces: Annotated[
        list[str] | None,
        o.argument("[SPACE]...", "By default all. Write planar for all planar rules."),
    ] = None,
    where: o.Where = None,
    source: Annotated[
        str | None, o.option("NAME", "The source of the results; by default the function's name.")
    ] = None,
    param: Annotated[
        list[str] | None, o.option("NAME=VALUE", "A parameter of the function. Repeatable.")
    ] = None,
    replace: Annotated[
        bool, o.flag("--replace", "Remove all earlier results of the source, and start again.")
    ] = False,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    db: o.Db = None,
) -> None:
    """Run a function for each stored rule, and store its results.

    The function takes a rule, and returns a number, a text, a dict or a list of dicts. These become
    annotations. It resumes when it is repeated. The built-in functions are lyapunov, spreading,
    density and compression.

    \b
    carules compute lyapunov p2l1r1
    carules compute mine.py:ones p2l1r2 --where kappa=3 --param steps=200
    """
    count = Database(db).compute(
        function,
        *spaces or (),
        where=where,
        source=source,
        parameters=read_parameters(param or ()),
        replace=replace,
        workers=workers,
        scheduler=scheduler,
    )
    o.log.info(f"computed {counted(count, 'rule')}" if count else "all were computed already")


@command()
def check(
    everything: Annotated[
        bool, o.flag("--all", "Check every stored rule, not only a sample.")
    ] = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Recompute stored rules and list any that differ.

    It also runs SQLite's integrity check. The exit status is 1 if anything is wrong.

    \b
    carules check --all
    """
    from carules.pipeline.check import SAMPLE, differences

    columns, rows = differences(Database(db).path, everything)
    found = list(rows)
    if found or style != Format.TABLE:
        o.print_rows(columns, found, style)
    if found:
        o.log.info("the file has errors; restore a backup, or build a new one with --db")
        raise typer.Exit(1)
    scope = "every rule" if everything else f"up to {SAMPLE:,} rules of each space"
    o.log.info("no differences in %s, and the file is intact", scope)
