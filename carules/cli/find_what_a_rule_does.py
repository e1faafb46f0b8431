"""Find what a rule does: the commands about its exact dynamics and its gliders."""

import sys
from collections.abc import Iterator
from functools import reduce
from pathlib import Path
from typing import Annotated, Any, assert_never

import typer

from carules import limits
from carules.analysis.cycles import cycle_table
from carules.analysis.cycles.following import USUAL_STEPS
from carules.analysis.emulations import COLUMNS, emulation_rows
from carules.analysis.gliders import Motion, glider_table
from carules.analysis.preimages import count_preimages, first_preimages
from carules.analysis.preimages import preimages as listed_preimages
from carules.basin_fields import basins
from carules.cli import options as o
from carules.cli.commands import command
from carules.database import Database
from carules.dimensions import PLANE
from carules.errors import CarulesError, OutOfReachError
from carules.export.rows.formats import Format
from carules.notation.rows import as_pattern, keyword
from carules.pattern_rules import is_a_file, reconciled, rule_and_pattern
from carules.rule import Rule
from carules.rule2d import Rule2D
from carules.store.lookups import Lookups
from carules.store.names import RuleFinder
from carules.support.logs import notes_afterwards

_SHOWN_PREIMAGES = 100  # preimages that a terminal shows by default


@command()
def cycles(
    rule: o.RuleArgument,
    width: Annotated[
        str | None,
        o.option("N|A..B", "The number of cells in a row. A..B gives every width from A to B."),
    ] = None,
    height: o.Height = None,
    boundary: Annotated[
        str, o.option("EDGES", "The edges: ring (in the plane, a torus) or fixed.")
    ] = "ring",
    background: o.Background = 0,
    init: Annotated[
        str | None,
        o.option("START", "Follow only one start: a row, seed (a single cell) or random."),
    ] = None,
    steps: Annotated[
        int | None,
        o.option(
            "N", f"With --init, give up after N steps; by default up to {USUAL_STEPS:,}.", min=1
        ),
    ] = None,
    seed: o.Seed = 0,
    output: Annotated[
        Path | None,
        o.option("FILE", "Write the basins as .png, .pdf, .svg or a graph.", "-o", "--output"),
    ] = None,
    space: o.BareSpace = None,
    order: o.Order = None,
    reverse: o.Reversed = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """List all cycles at one width, or find the cycle of one start.

    \b
    carules cycles 110 --width 10
    carules cycles 30 --init seed --width 1..24
    carules cycles life --width 4
    carules cycles 110 --width 10 -o basins.png
    """
    found = Database(db).rule(rule, space, order, reverse)
    o.note_unused("--seed", seed and keyword(init) != "random", "with --init random")
    if output and (init is not None or width is None):
        raise CarulesError("-o draws all basins of one width; give --width, and no --init")
    columns, rows = cycle_table(found, width, height, boundary, background, init, steps, seed)
    if output and width:
        basins(found, width, boundary=boundary, background=background, height=height).save(output)
    known: list[tuple[int, ...]] = []
    try:
        for row in rows:
            known.append(row)
    except OutOfReachError:
        if known:
            o.print_rows(columns, known, style)
        raise
    o.print_rows(columns, known, style)


def _until_out_of_reach(rows: Iterator[str], errors: list[OutOfReachError]) -> Iterator[str]:
    """Yield the rows of a search. If it gives up after some, they still make a whole table."""
    has_any = False
    try:
        for row in rows:
            has_any = True
            yield row
    except OutOfReachError as error:
        if not has_any:
            raise
        errors.append(error)


@command()
def preimages(
    rule: o.RuleArgument,
    row: Annotated[
        str,
        o.argument(
            "ROW|GRID", "The cells, such as 0110, #..# or 010/010/010, or a file that holds them."
        ),
    ],
    boundary: Annotated[
        str, o.option("EDGES", "The edges: ring, fixed, or open (the outer cells are free).")
    ] = "ring",
    background: o.Background = 0,
    limit: Annotated[
        int | None,
        o.option(
            "N",
            f"List at most N; by default {_SHOWN_PREIMAGES} on a terminal, and otherwise all. "
            "With it, a SAT solver takes grids that are too large to count.",
            min=1,
            max=10**18,
        ),
    ] = None,
    timeout: Annotated[
        float | None,
        o.option("SECONDS", f"The time for that solver; by default {limits.SOLVER_SECONDS}."),
    ] = None,
    count: Annotated[bool, o.flag("--count", "Only say how many there are.")] = False,
    space: o.BareSpace = None,
    order: o.Order = None,
    reverse: o.Reversed = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """List the rows or grids that lead to a given one in one step.

    The exit status is 1 if there is none, and 2 if the solver gave up or the input is wrong.

    \b
    carules preimages 110 011110
    carules preimages life 0000/0110/0110/0000 --count
    carules preimages 110 011110 --boundary open --count
    carules preimages B3/S23:T12,12 010/001/111 --limit 1
    """
    found = Database(db).rule(rule, space, order, reverse)
    state = found.dimension.state
    if count:
        o.note_unused("--limit", limit, "without --count")
        o.note_unused("--timeout", timeout, "without --count")
        total = count_preimages(found, row, boundary=boundary, background=background)
        sys.set_int_max_str_digits(0)
        o.print_rows(["preimages"], [(total,)], style)
    else:
        rows = listed_preimages(
            found, row, boundary=boundary, background=background, limit=limit, timeout=timeout
        )
        if not limit and sys.stdout.isatty():
            rows = first_preimages(rows, _SHOWN_PREIMAGES)
        gave_up: list[OutOfReachError] = []
        with notes_afterwards():
            total = o.print_rows([state], zip(_until_out_of_reach(rows, gave_up)), style)
        if gave_up:
            raise gave_up[0]
    if not total:
        o.log.info("that %s has no preimage: it is a garden of Eden", state)
        raise typer.Exit(1)


@command()
def compose(
    rules: Annotated[
        list[str], o.argument("RULE RULE...", "The rules, in the order in which they are applied.")
    ],
    space: o.BareSpace = None,
    order: o.Order = None,
    reverse: o.Reversed = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Find the rule that applies several rules in one step.

    \b
    carules compose 30 30
    """
    if len(rules) < 2:
        raise CarulesError("composing takes at least two rules, as in: compose 30 30")
    composed = reduce(
        Rule.then, (Rule.parse(Database(db).rule(text, space, order, reverse)) for text in rules)
    )
    o.print_rows(["label"], [(str(composed),)], style)


@command()
def emulations(
    rule: o.RuleArgument,
    block: o.Block = None,
    space: o.BareSpace = None,
    order: o.Order = None,
    reverse: o.Reversed = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """List the rules that a rule emulates with blocks of cells.

    \b
    carules emulations 126
    """
    host = Rule.parse(Database(db).rule(rule, space, order, reverse))
    if not o.print_rows(COLUMNS, emulation_rows(host, block), style):
        o.log.info("%s emulates no rule with blocks of these lengths", host)


@command()
def gliders(
    rule: Annotated[str, o.argument("RULE|FILE", "A rule in any notation, or a pattern file.")],
    init: Annotated[
        str | None,
        o.option(
            "PATTERN",
            "Test this pattern instead of searching: a row such as (0)1011(0), RLE, an apgcode "
            "or a file.",
        ),
    ] = None,
    tries: Annotated[
        int | None,
        o.option(
            "N",
            "The number of random starts; by default 5,000, or up to 400,000 in the plane.",
            min=1,
        ),
    ] = None,
    seed: o.Seed = 0,
    period: Annotated[
        int | None,
        o.option("T", "Search for one that is back after T steps, or prove there is none.", min=1),
    ] = None,
    shift: Annotated[
        int | None, o.option("S", "On the line, the cells that it moves right in those steps.")
    ] = None,
    background: Annotated[
        str | None, o.option("WORD", "Its background, such as 0 or 01; by default each usual one.")
    ] = None,
    dx: Annotated[
        int | None, o.option("A", "In the plane, the cells that it moves right in those steps.")
    ] = None,
    dy: Annotated[int | None, o.option("B", "The cells that it moves down; by default 0.")] = None,
    width: Annotated[
        int | None,
        o.option(
            "W", f"Its greatest width across its path; by default {limits.LANE_WIDTH}.", min=1
        ),
    ] = None,
    output: Annotated[
        Path | None,
        o.option(
            "FILE",
            "A .png file gets a picture of the gliders. Other files get the table.",
            "-o",
            "--output",
        ),
    ] = None,
    space: o.BareSpace = None,
    order: o.Order = None,
    reverse: o.Reversed = False,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """Find a rule's gliders or spaceships, or test a pattern.

    The exit status is 1 if none is found. With --period, it is 1 only if it is proven that there is
    none, in the plane up to --width, and 2 if the search gave up or the input is wrong.

    \b
    carules gliders 110 -o gliders.png
    carules gliders p2l2r2-20T --period 2 --shift 1
    carules gliders life
    carules gliders life --period 3 --dx 1
    carules gliders life --init 'bo$2bo$3o!'
    """
    database, is_picture = Database(db), str(output).lower().endswith(".png")
    write = o.row_writer(None if is_picture else output, style)
    finder = RuleFinder(Lookups(database.path).names)
    start: Any = init
    if is_a_file(finder, rule):
        if space or order or reverse:
            raise CarulesError(f"{rule} names its rule; leave out --space, --order and --reversed")
        found, start, _ = rule_and_pattern(finder, rule, init, 2, None, limits.FOLLOWED_CELLS)
        start = start if found.dimension is PLANE else Path(rule)
    else:
        found = database.rule(rule, space, order, reverse)
        match found:
            case Rule():
                pass  # the search reads a row itself
            case Rule2D():
                if init not in (None, "glider"):
                    found = reconciled(found, start := as_pattern(init, found.colors))
            case _:
                assert_never(found)
    motion = Motion(period, shift, background, dx, dy, width)
    columns, pending = glider_table(found, start, tries, seed, motion)
    rows = list(pending)
    if rows or (output and not is_picture) or style != Format.TABLE:
        write(columns, rows)
    if not rows:
        raise typer.Exit(1)
    if output and is_picture:
        from carules.export.pictures.glider_pictures import save_gliders

        save_gliders(output, found, [dict(zip(columns, row, strict=True)) for row in rows])
        o.log.info("wrote %s", output)


@command()
def infer(
    files: Annotated[
        list[str],
        o.argument("FILE...", "A diagram as text, .npy or a picture, or a grid in each file."),
    ],
    space: Annotated[
        str | None,
        o.option("SPACE", "The rules to try; by default the smallest radius that fits.", "--space"),
    ] = None,
    boundary: Annotated[
        str | None, o.option("EDGES", "ring, torus, fixed or infinite; by default it is unknown.")
    ] = None,
    background: o.Background = 0,
    limit: Annotated[
        int | None,
        o.option("N", "The most rules to list; by default 20 on a terminal, or else 1,000.", min=1),
    ] = None,
    tolerance: Annotated[
        float, o.option("X", "The share of cells that may be wrong, such as 0.01.")
    ] = 0,
    cell_size: Annotated[float | None, o.option("PIXELS", "The size of a picture's cells.")] = None,
    crop: Annotated[
        str | None, o.option("L,T,R,B", "The left, top, right and bottom of the cells, in pixels.")
    ] = None,
    colors: Annotated[int | None, o.option("N", "The number of a picture's shades.", min=2)] = None,
    output: Annotated[
        Path | None,
        o.option(
            "FILE", "Draw the reading and the answer as .png, or write the rows.", "-o", "--output"
        ),
    ] = None,
    db: o.Db = None,
    style: o.Style = Format.TABLE,
) -> None:
    """List the rules that could have drawn a diagram.

    The exit status is 1 if no rule fits. The file - is standard input.

    \b
    carules infer figure.png -o check.png
    carules infer rows.txt --boundary ring
    carules infer scan.jpg --tolerance 0.01 --crop 40,30,440,330 --cell-size 4
    carules infer run.gif
    """
    from carules.export.pictures import diagrams
    from carules.export.pictures.inference import comparison
    from carules.inference import Question, inference
    from carules.notation.diagrams import Source
    from carules.support.files import file_name, output_kind, read_bytes

    is_picture = str(output).lower().endswith(".png")
    if output and is_picture:
        output_kind(output, ("png",))
    if output and output.exists() and any(Path(f).exists() and output.samefile(f) for f in files):
        raise CarulesError(f"{output} is the diagram itself", "give another name after -o")
    write = o.row_writer(None if is_picture else output, style)
    limit = limit or (20 if sys.stdout.isatty() and (is_picture or not output) else None)
    question = Question.parse(
        space, boundary, background, limit, tolerance, cell_size, crop, colors
    )
    cells = question.cells_in([Source(file_name(f), read_bytes(f)) for f in files])
    found = inference(cells, question)
    if found.rules or (output and not is_picture) or style != Format.TABLE:
        write(*found.table())
    if output and is_picture:
        diagrams.save_png(output, comparison(found))
        o.log.info("wrote %s", output)
    if not found.has_a_fit:
        raise typer.Exit(1)
