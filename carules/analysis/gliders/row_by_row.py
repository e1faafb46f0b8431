"""Searching a planar rule for spaceships row by row, with notes on what that proves."""

import logging
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from carules import limits
from carules.analysis.gliders.tries import Advance, unverified
from carules.errors import CarulesError, OutOfReachError, counted
from carules.messages import Phrase
from carules.plane.courses import Course, course_of, has_courses
from carules.plane.labels import label_of
from carules.plane.lanes import Lane, Symmetry
from carules.plane.maps import Map
from carules.plane.parts import independent_parts
from carules.plane.spaceships import NoReturnError, Ship, ShipKind, fly, heading
from carules.plane.usual_lanes import is_fast, usual_lanes
from carules.support.arguments import whole_number
from carules.theory.tables import Array
from carules.workers.progress import progress

log = logging.getLogger("carules")

Velocity = tuple[Fraction, Fraction]
_FEWEST_STATES = 300  # a search with fewer is not worth its start
_ROUNDS = 6  # each has four times the states of the one before


def velocity(kind: ShipKind) -> Velocity:
    """The cells that a ship moves right and down in each step."""
    return Fraction(kind.dx, kind.period), Fraction(kind.dy, kind.period)


def ships_in_usual_lanes(
    rule: Map, states: int, known: Iterable[ShipKind], advance: Advance
) -> Iterator[Ship]:
    """Search the `usual_lanes`, and yield one verified ship for each velocity not yet `known`.

    Each lane is widened until a width needs more than its share of `states`.
    """
    from carules.plane.compiled.row_search import RowSearch

    lanes = [usual for usual in usual_lanes(rule) if usual.share * states >= _FEWEST_STATES]
    search, found = RowSearch(states), set(map(velocity, known))
    done, total = 0.0, sum(usual.share for usual in lanes)
    courses: dict[ShipKind, Course] = {}
    for kind, lane, share in lanes:
        if not (found and velocity(kind) in found):
            courses[kind] = course = courses.get(kind) or course_of(rule, kind)
            widths = lane.widths(0, limits.LANE_WIDTH)
            outcome = search.widen(
                course, lane, widths, int(share * states), _at(advance, done / total)
            )
            if outcome.cells is not None:
                found.add(velocity(kind))
                yield verified(rule, kind, outcome.cells)
        done += share


def _at(advance: Advance, done: float) -> Callable[[], None]:
    """A function without arguments that tells `advance` that the share `done` is finished."""
    return lambda: advance(done)


def verified(rule: Map, kind: ShipKind, cells: Array) -> Ship:
    """The ship that a search for this kind found, in its usual form, once a plain run confirms it.

    Of several ships side by side, it is the one with the fewest cells.
    """
    try:
        ship = fly(rule, cells, kind.period)
        if (parts := independent_parts(ship)).max() > 1:
            lightest = min(range(1, parts.max() + 1), key=lambda part: (parts == part).sum())
            ship = fly(rule, ship.cells * (parts == lightest), kind.period)
    except NoReturnError:
        raise unverified(label_of(rule)) from None
    ship = ship.usual()
    wanted = ShipKind(kind.period, *heading(rule, kind.dx, kind.dy).displacement)
    if kind.period % ship.period or velocity(ship.kind) != velocity(wanted):
        raise unverified(label_of(rule))
    return ship


def checked_request(
    rule: Map, period: int, dx: int, dy: int, width: int | None
) -> tuple[ShipKind, int]:
    """The kind of ship that a user asks for and the greatest width, if the search takes them."""
    kind = ShipKind(
        whole_number("period", period, 1),
        whole_number("dx", dx, None),
        whole_number("dy", dy, None),
    )
    width = limits.LANE_WIDTH if width is None else whole_number("width", width, 1)
    if not has_courses(rule):
        raise OutOfReachError(
            "the search row by row takes rules with two colors and a radius of 1",
            Phrase("leave out {period}, {dx} and {dy} to search from random starts")
            if rule.colors == 2
            else Phrase("{init} tests a pattern in any rule"),
        )
    if not (kind.dx or kind.dy):
        raise CarulesError(
            "this search finds spaceships, and no oscillators",
            Phrase("give a {dx} or {dy} other than 0"),
        )
    if kind.period > limits.LANE_PERIOD:
        raise CarulesError(Phrase("{period} must be at most {}", limits.LANE_PERIOD))
    if width > limits.LANE_WIDTH:
        raise CarulesError(Phrase("{width} must be at most {}", limits.LANE_WIDTH))
    shorter, longer = sorted((abs(kind.dx), abs(kind.dy)))
    if limits.LANE_SIDESTEP < shorter < longer <= kind.period:
        raise CarulesError(
            Phrase(
                "for an oblique ship, the smaller of {dx} and {dy} must be at most {}",
                limits.LANE_SIDESTEP,
            )
        )
    return kind, width


def decided(rule: Map, kind: ShipKind, width: int) -> list[Ship]:
    """A ship that is back after a kind's period with its displacement, in a list.

    The list is empty only with a proof that no lane up to this width has one. If the search gives
    up, it raises. The rule must keep an empty plane empty, or strobe.
    """
    motion = f"is back after {counted(kind.period, 'step')}, moved by ({kind.dx}, {kind.dy})"
    if reason := _why_impossible(rule, kind):
        log.warning(
            "it is proven that no spaceship of any width or symmetry %s: %s", motion, reason
        )
        return []
    course = course_of(rule, kind)
    exhausted = dict.fromkeys(course.lanes, 0)
    if ships := _search(rule, kind, course, exhausted, width):
        ship = min(ships, key=lambda found: (-found.period, found.population))
        if ship.period < kind.period:
            log.info("this ship is back sooner; another may have the period %d", kind.period)
        return [ship]
    unit = "diagonal" if course.lanes[0].is_diagonal else "cell"
    if exhausted[course.lanes[-1]] >= width:
        log.warning(
            "it is proven that no spaceship in a lane of up to %s %s, whatever its symmetry; "
            "a wider one may exist",
            counted(width, unit),
            motion,
        )
        return []
    ruled_out = ", ".join(
        f"up to {counted(reached, unit)} for {ships}"
        for ships, reached in _by_symmetry(exhausted, width).items()
    )
    raise OutOfReachError(
        f"the search gave up after {limits.LANE_STATES:,} states, so it is not known whether there "
        f"is a spaceship that {motion}; it ruled out lanes of {ruled_out}",
        Phrase("try a random search, without {period}, {dx} and {dy}"),
    )


def _why_impossible(rule: Map, kind: ShipKind) -> str | None:
    """A reason why a rule of radius 1 has no ship of this kind, if a simple one applies."""
    if max(abs(kind.dx), abs(kind.dy)) > kind.period or (
        rule.neighborhood == "hexagonal" and abs(kind.dx - kind.dy) > kind.period
    ):
        return "nothing moves faster than one cell in a step"
    if not is_fast(rule) and abs(kind.dx) + abs(kind.dy) >= kind.period:
        return (
            "a birth needs three live neighbors, so a diagonal edge that advanced in every step "
            "would get shorter each time"
        )
    if rule.outputs[0] and kind.period % 2:
        return "the background of this rule is back only after an even number of steps"
    return None


def _search(
    rule: Map, kind: ShipKind, course: Course, exhausted: dict[Lane, int], width: int
) -> list[Ship]:
    """The ships of the first round that finds any. It notes each lane's width in `exhausted`.

    Each round allows more states, so that a hard symmetry does not delay an easy one.
    """
    from carules.plane.compiled.row_search import RowSearch

    search = RowSearch(limits.LANE_STATES)
    ships: list[Ship] = []
    with progress("searching row by row", None) as advance:
        for later in reversed(range(_ROUNDS)):
            for lane in course.lanes:
                if widths := lane.widths(exhausted[lane], width):
                    most = limits.LANE_STATES // 4**later
                    exhausted[lane], cells = search.widen(
                        course, lane, widths, most, _at(advance, 0)
                    )
                    ships += [] if cells is None else [verified(rule, kind, cells)]
            if ships or exhausted[course.lanes[-1]] >= width:
                break
    return ships


def _by_symmetry(exhausted: dict[Lane, int], width: int) -> dict[str, int]:
    """For each symmetry, in words, the width up to which all its lanes were exhausted.

    A gliding ship whose own period is half as long is in no gliding lane, so the steps are named.
    """
    plain = next(w for lane, w in exhausted.items() if lane.symmetry == Symmetry.PLAIN)
    found = {"ships of any shape": plain}
    for lane, reached in exhausted.items():
        if lane.symmetry != Symmetry.PLAIN:
            gliding = f"ships that are their mirror image after {counted(lane.period // 2, 'step')}"
            name = gliding if lane.is_gliding else "mirrored ships"
            first_open = next(iter(lane.widths(max(reached, plain), width)), width + 1)
            found[name] = min(found.get(name, width), first_open - 1)
    return found
