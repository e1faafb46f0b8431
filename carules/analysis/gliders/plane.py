"""Finding the spaceships of a planar rule."""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np

from carules import limits
from carules.analysis.gliders import row_by_row
from carules.analysis.gliders.tries import (
    Advance,
    Rows,
    checked_tries,
    in_parts,
    key_of,
    say_searched,
    unverified,
)
from carules.analysis.growth import growth_reason
from carules.catalog.ships import ships_of
from carules.errors import CarulesError, OutOfReachError, counted, quoted
from carules.messages import Command, Phrase
from carules.notation.patterns import Pattern, rle
from carules.notation.rows import as_pattern, checked_cells
from carules.notation.starts import KEYWORDS
from carules.plane.courses import has_courses
from carules.plane.forms import space_of
from carules.plane.labels import label_of
from carules.plane.maps import Map, code_of
from carules.plane.parts import independent_parts
from carules.plane.spaceships import NoReturnError, Ship, ShipKind, fly, heading
from carules.plane.stepping import Frame, trimmed
from carules.rule2d import Rule2D, grid_of, map_of
from carules.workers.progress import progress

log = logging.getLogger("carules")

_TRIES_IN_A_SPACE, _TRIES_ELSEWHERE = 400_000, 40_000  # each takes about half a second
_STATES = 400_000  # and so does the search row by row with these
COLUMNS = ("period", "dx", "dy", "speed", "population", "pattern", "min_rule", "max_rule")


def may_have_any(rule: Map, growth: str | None, strobing: bool) -> bool:
    """Whether a two-color rule may have a spaceship, given its `growth` and `strobing`.

    It has none if its patterns always or never grow, or if it fills an empty plane for good.
    """
    return growth not in ("always", "never") and (strobing or not rule.outputs[0])


def why_none(rule: Rule2D) -> str | None:
    """The proof that a rule of two colors has no spaceship, if there is one."""
    if may_have_any(map_of(rule), growth := rule.growth, rule.strobing):
        return None
    if growth:
        return f"{rule} has no spaceship, as its growth is {growth}. {growth_reason(rule)}"
    return (
        f"{rule} has no spaceship, as it fills an empty plane permanently. "
        f"Gaps in a full plane fly as the spaceships of its gc, {rule.gc}."
    )


def why_several(ship: Ship, advance: Advance) -> str | None:
    """A note if a pattern is several parts that do not affect each other, and otherwise None."""
    parts = independent_parts(ship, advance)
    if (count := int(parts.max())) == 1:
        return None
    moves = ship.dx or ship.dy
    kind = "spaceship" if moves else "oscillator" if ship.period > 1 else "still life"
    motion = f" and displacement ({ship.dx}, {ship.dy})" if moves else ""
    largest = np.bincount(parts[parts > 0]).argmax()
    cells = trimmed(Frame(ship.cells * (parts == largest))).cells
    return (
        f"that is no single {kind}: it is {count:,} patterns side by side that do not affect each "
        f"other, together of period {ship.period:,}{motion}; "
        f"the largest is {quoted(rle(cells, ship.rule.colors))}"
    )


def is_searchable(rule: Map) -> bool:
    """Whether the search for spaceships takes this rule: two colors, and a small radius."""
    return rule.colors == 2 and max(rule.radii) <= limits.SPACESHIP_RADIUS


def find_ships(
    rule: Map, seed: int, tries: range, states: int, known: Mapping[ShipKind, int], advance: Advance
) -> list[Ship]:
    """The spaceships from these random starts, and from a search row by row with so many states.

    `known` has the population of some ships by kind. The random starts add only smaller ships, and
    the rows only other velocities. Each ship is verified by a plain run.
    """
    ships = _from_random_starts(rule, seed, tries, known, lambda done: advance(done / 2))
    if states and has_courses(rule):
        kinds = [*known, *(ship.kind for ship in ships)]
        ships += row_by_row.ships_in_usual_lanes(
            rule, states, kinds, lambda done: advance((1 + done) / 2)
        )
    return sorted(ships, key=lambda ship: ship.kind)


def _from_random_starts(
    rule: Map, seed: int, tries: range, known: Mapping[ShipKind, int], advance: Advance
) -> list[Ship]:
    """The smallest spaceship of each kind that random starts give, unless one as small is known."""
    from carules.plane.compiled.random_ships import search

    key = key_of(seed, rule.outputs)
    smallest, best = dict(known), {}
    for some in in_parts(tries, 100_000 if space_of(rule) else 5_000, advance):
        for period, dx, dy, cells in search(rule, key, some):
            kind = ShipKind(period, *heading(rule, dx, dy).displacement)
            if (population := int(cells.sum())) < smallest.get(kind, population + 1):
                smallest[kind], best[kind] = population, cells
    try:
        return [fly(rule, cells, kind.period).usual() for kind, cells in best.items()]
    except CarulesError:
        raise unverified(label_of(rule)) from None


def ship_row(ship: Ship) -> tuple[Any, ...]:
    """A spaceship as a table row, with the values of `COLUMNS`."""
    motion = ship.period, ship.dx, ship.dy, ship.speed
    return *motion, ship.population, rle(ship.cells, ship.rule.colors), *map(label_of, ship.bounds)


def ship_rows(rule: Rule2D, init: Any, tries: int | None, seed: int) -> Rows:
    """The rows of the ships that a search finds, or with `init` the row of that one pattern."""
    _note_grid(rule)
    return _searched(rule, tries, seed) if init is None else _given(rule, init)


def rows_for_motion(rule: Rule2D, period: int, dx: int, dy: int, width: int | None) -> Rows:
    """The row of a ship with this motion, or no row if it is proven that none fits the width."""
    kind, width = row_by_row.checked_request(map_of(rule), period, dx, dy, width)
    _note_grid(rule)
    if proof := why_none(rule):
        log.warning("%s", proof)
        return []
    return list(map(ship_row, row_by_row.decided(map_of(rule), kind, width)))


def _note_grid(rule: Rule2D) -> None:
    """Say that the grid which came with a rule is not used, if it has one."""
    if grid_of(rule):
        log.info("spaceships fly on the infinite plane, so the grid %s is left out", grid_of(rule))


def _searched(rule: Rule2D, tries: int | None, seed: int) -> Rows:
    """The rows of the ships that a search finds, with a note on what was searched.

    A rule that is proved to have none is not searched.
    """
    usual = _TRIES_IN_A_SPACE if space_of(map_of(rule)) else _TRIES_ELSEWHERE
    tries = checked_tries(tries, usual, limits.SPACESHIP_TRIES)
    if not is_searchable(map_of(rule)):
        raise OutOfReachError(
            f"the search takes rules with two colors and a radius up to {limits.SPACESHIP_RADIUS}",
            Phrase("{init} tests a pattern in any rule"),
        )
    if proof := why_none(rule):
        log.warning("%s", proof)
        return []
    states = min(_STATES * tries // usual, limits.LANE_STATES)
    with progress("searching", 1) as advance:
        found = find_ships(map_of(rule), seed, range(tries), states, {}, advance)
    by_rows = " and a search row by row for short periods" * has_courses(map_of(rule))
    say_searched(bool(found), f"{tries:,} small random starts{by_rows}")
    _note_the_catalog(rule, found)
    return list(map(ship_row, found))


def _note_the_catalog(rule: Rule2D, found: list[Ship]) -> None:
    """Say so if the catalog has other kinds of ship for a rule than a search has found."""
    space = space_of(map_of(rule))
    known = {ship.kind for ship in ships_of(space, code_of(map_of(rule)))} if space else set()
    if others := len(known - {ship.kind for ship in found}):
        kinds = counted(others, "other kind" if found else "kind")
        log.warning(Phrase("the catalog has {} of ship; see {}", kinds, Command(f"show {rule}")))


def _given(rule: Rule2D, init: Any) -> Rows:
    """The row for one pattern, or no row and a note that says why."""
    if not isinstance(init, Pattern):
        is_glider = isinstance(init, str) and init.strip().lower() == "glider"
        init = as_pattern(KEYWORDS["glider"] if is_glider else init, rule.colors)
    cells = checked_cells(init.cells, rule.colors, 2)
    try:
        with progress("running the pattern", None) as advance:
            ship = fly(map_of(rule), cells, advance=advance)
            problem = why_several(ship, advance)
    except NoReturnError as error:
        log.warning(Phrase("no spaceship or oscillator was seen: {}", error.message))
        return []
    if problem:
        log.warning("%s", problem)
        return []
    return [ship_row(ship)]
