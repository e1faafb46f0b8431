"""Reading and verifying lists of spaceships.

A list is a pattern file, lines of the 5S project (Smallest Spaceships Supporting Specific Speeds),
lines of the glider database, or a table that `gliders` wrote.
"""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from carules import limits
from carules.catalog.files import SOURCE
from carules.errors import CarulesError, counted, quoted
from carules.lists.headers import RULE_COLUMNS, SHIP_COLUMNS, meaning
from carules.lists.lines import split_at
from carules.lists.tables import Row, Table, TextFile, shown_line
from carules.messages import Joined, Phrase
from carules.notation.patterns import has_rle_header, read_pattern
from carules.notation.rows import checked_cells
from carules.pattern_rules import PATTERN_FILES, named_rule
from carules.plane.spaceships import Ship, fly, heading
from carules.rule2d import Rule2D, from_map, map_of
from carules.store.ships import Sighting
from carules.support.encodings import END_OF_FILE
from carules.workers.progress import progress

log = logging.getLogger("carules")

_NUMBER = r"\s*(-?\d{1,9})(?:\.0)?\s*"
_FIVE_S = re.compile(
    rf"\d+(?:\.0)?\s*,\s*([^,]*/[^,]*|MAP[^,]+),{_NUMBER},{_NUMBER},{_NUMBER},"
    r"\s*(https?:.*|[\d$]*[bo][\d$bo]*|[^,]*!)"
)
_DATABASE = re.compile(
    rf"([^:]*):([^:]*):([^:]+):([^:]+):{_NUMBER}(?:/\d+)?:{_NUMBER}:{_NUMBER}:[^:]*:[^:]*:(.*)"
)
_LOOKED_AT = 200_000  # characters


class Motion(NamedTuple):
    """How a spaceship moves: after `period` steps, it is back and shifted by (dx, dy)."""

    period: int
    dx: int
    dy: int


class Claim(NamedTuple):
    """A pattern with what its file says of it, which is yet to be verified."""

    rule: str | None
    pattern: str
    motion: Motion | None = None
    max_rule: str | None = None
    name: str = ""
    finder: str = ""


class Listed(NamedTuple):
    """A line of a list of spaceships."""

    place: str
    text: str
    claim: Claim | None  # None if the line has no known form


class Flown(NamedTuple):
    """A listed ship that flies as its line says."""

    line: Listed
    rule: Rule2D
    sighting: Sighting


def claims_in(file: TextFile) -> list[Listed]:
    """The ships of a text file; none if it is no file of spaceships."""
    first = [line for _, line in islice(_lines(file.open().read(_LOOKED_AT).split("\n")), 20)]
    has_a_header = has_rle_header(file.open().read(_LOOKED_AT))
    if has_a_header or file.name.lower().endswith(PATTERN_FILES):
        text = file.open().read()
        name = re.search(r"(?m)^(?:#N|!Name:) +(.+)", text)
        claim = Claim(None, text, name=name[1].strip() if name else "")
        return [Listed(file.name, shown_line("".join(first[:1])), claim)]
    if 2 * sum(_claim(line) is not None for line in first) < max(1, len(first)):
        return []
    return _within_the_limit(
        file.name,
        (
            Listed(f"{file.name}, line {number}", shown_line(line), _claim(line))
            for number, line in _lines(file.open())
        ),
    )


def is_a_table_of_ships(header: Row) -> bool:
    """Whether a header has the columns that `gliders` writes for ships, and none for a rule."""
    titles = set(map(meaning, header.cells))
    return titles >= SHIP_COLUMNS and not titles & set(RULE_COLUMNS)


def claims_under(header: Row, table: Table, start: int) -> list[Listed]:
    """The ships of a table that `gliders` wrote. It names no rule but their `min_rule`."""

    def listed(row: Row) -> Listed:
        """The line for one row. It has no claim if its rule or a number is missing."""
        cells = {meaning(title): row.cell(n) for n, title in enumerate(header.cells)}
        numbers = [cells[key].removesuffix(".0") for key in ("period", "dx", "dy")]
        claim = None
        if cells["min_rule"] and all(re.fullmatch(_NUMBER, number) for number in numbers):
            period, dx, dy = map(int, numbers)
            motion = Motion(period, dx, dy)
            claim = Claim(cells["min_rule"], cells["pattern"], motion, cells.get("max_rule"))
        return Listed(table.place(row.number).removesuffix(": "), row.shown, claim)

    return _within_the_limit(table.name, map(listed, islice(table.rows, start, None)))


def _within_the_limit(name: str, lines: Iterable[Listed]) -> list[Listed]:
    """The lines as a list. It raises `CarulesError` if they exceed `limits.LISTED_SHIPS`."""
    found = list(islice(lines, limits.LISTED_SHIPS + 1))
    if len(found) > limits.LISTED_SHIPS:
        raise CarulesError(f"{name} has over {limits.LISTED_SHIPS:,} ships", "split it")
    return found


def _lines(text: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither empty nor comments."""
    stripped = enumerate((line.strip().strip(END_OF_FILE) for line in text), 1)
    return ((n, line) for n, line in stripped if line and not line.startswith(("#", "```")))


def _claim(line: str) -> Claim | None:
    """What a line of a 5S list or of the glider database says, if it is one."""
    for delimiter in (delimiter for delimiter in ",;\t" if delimiter in line):
        cells = split_at(line, delimiter) if '"' in line else line.split(delimiter)
        if found := _FIVE_S.fullmatch(",".join(cells).rstrip(", ")):
            rule, dx, dy, period, pattern = found.groups()
            return Claim(rule.strip(), pattern, Motion(int(period), int(dx), int(dy)))
    if found := _DATABASE.fullmatch(line):
        name, finder, least, greatest, period, dx, dy, pattern = map(str.strip, found.groups())
        return Claim(least, pattern, Motion(int(period), int(dx), int(dy)), greatest, name, finder)
    return None


def verified(lines: list[Listed], source: str, is_alone: bool) -> Iterator[Flown]:
    """The listed ships that move as their lines say, each checked by running it.

    One that fails is skipped with a note, unless it is the only line of the only file.
    """
    if source == SOURCE:  # `build` replaces all ships that have it
        raise CarulesError(
            f"the source {SOURCE} is kept for the catalog", Phrase("give another {source}")
        )
    with progress("running the ships", len(lines)) as advance:
        for done, line in enumerate(lines):
            place, claim = line.place, line.claim
            try:
                if claim is None:
                    raise CarulesError(
                        "it is not in the format of the 5S project, the glider database or "
                        "`gliders`"
                    )
                ship, finder = _run(claim, place, partial(_still_at, advance, done))
            except CarulesError as error:
                if len(lines) == 1 and is_alone:
                    raise error.at(f"{place} holds no spaceship to store") from None
                log.warning(Joined((f"{place} is skipped: ", error.message)))
                continue
            credit = ", ".join(filter(None, (claim.name, finder and f"found by {finder}")))
            sighting = Sighting.of(ship.usual(), f"{source}: {credit}" if credit else source)
            if claim.max_rule and not _is_rule(claim.max_rule, sighting.max_rule):
                log.warning(
                    f"{place} has the max_rule {sighting.max_rule}, not the one that it names"
                )
            yield Flown(line, from_map(ship.rule), sighting)
            advance(done)


def _still_at(advance: Callable[[float], None], done: int, steps: float) -> None:
    """Report progress within one ship, so that the clock goes on during a large one."""
    advance(done + steps / limits.GLIDER_STEPS)


def _run(claim: Claim, place: str, advance: Callable[[float], None]) -> tuple[Ship, str]:
    """The ship that a claim describes, and its finder. It is refused unless it flies so."""
    if re.match(r"https?:", claim.pattern):
        raise CarulesError("it has a link instead of a pattern")
    pattern = read_pattern(claim.pattern, "it" if claim.rule else place)
    if pattern is None:
        raise CarulesError(f"{quoted(claim.pattern)} is not RLE")
    found = named_rule(pattern._replace(rule=claim.rule or pattern.rule), "it")
    if not isinstance(found, Rule2D):
        raise CarulesError(f"{found} has one dimension")
    rule, period = map_of(found), claim.motion.period if claim.motion else limits.GLIDER_STEPS
    if not 0 < period <= limits.GLIDER_STEPS:
        raise CarulesError(f"its period must be from 1 to {limits.GLIDER_STEPS:,}, the limit")
    ship = fly(rule, checked_cells(pattern.cells, rule.colors, 2), period, advance)
    if not (ship.dx or ship.dy):
        raise CarulesError(f"it stays in place, with period {ship.period:,}")
    if claim.motion and not _moves_so(ship, *claim.motion):
        raise CarulesError(f"it moves by ({ship.dx}, {ship.dy}) in {counted(ship.period, 'step')}")
    return ship, claim.finder or pattern.finder or ""


def _moves_so(ship: Ship, period: int, dx: int, dy: int) -> bool:
    """Whether a ship has this motion. Lists differ in which way their axes point."""
    own = heading(ship.rule, ship.dx, ship.dy).displacement
    return period == ship.period and any(
        heading(ship.rule, *move).displacement == own for move in ((dx, dy), (dx, -dy))
    )


def _is_rule(text: str, label: str) -> bool:
    """Whether a text gives the planar rule with this label."""
    try:
        return Rule2D.parse(text).label == label
    except CarulesError:
        return False
