"""The lanes that are searched when no motion is given, and the share of the effort for each.

The shares follow where ships were found among the Life-like rules. They only steer the search.
"""

import math
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from carules.plane.courses import course_of
from carules.plane.forms import space_of
from carules.plane.lanes import Lane, Symmetry
from carules.plane.maps import Map, of_code
from carules.plane.spaceships import ShipKind, heading

_BY_PERIOD = {1: 1, 2: 1, 3: 1, 4: 1 / 8, 5: 1 / 32, 6: 1 / 64, 7: 1 / 64, 8: 1 / 256}
_LONGEST = 7
_DIRECTIONS = [move for move in product((1, 0, -1), repeat=2) if any(move)]


class UsualLane(NamedTuple):
    """A lane for one kind of ship, with its share of the states that the best lanes get."""

    kind: ShipKind
    lane: Lane
    share: float


def is_fast(rule: Map) -> bool:
    """Whether two live neighbors or fewer can give birth, as a ship faster than c/2 needs."""
    weights = [0, 0, *(w for w, site in zip(rule.weights, rule.offsets, strict=True) if any(site))]
    return any(rule.outputs[a + b] for n, a in enumerate(weights) for b in weights[:n])


def usual_lanes(rule: Map) -> list[UsualLane]:
    """The lanes for orthogonal and diagonal ships of short periods, those with large shares first.

    The rule must have a course.
    """
    if space := space_of(rule):  # there the lanes depend only on B0 and on `is_fast`
        rule = of_code(space, 1 if rule.outputs[0] else 16 * is_fast(rule))
    return _lanes(rule)


@lru_cache(maxsize=16)
def _lanes(rule: Map) -> list[UsualLane]:
    """The `usual_lanes` of one rule."""
    fast, found = is_fast(rule), []
    kinds = dict.fromkeys(
        ShipKind(period, *heading(rule, cells * dx, cells * dy).displacement)
        for period in range(1 + rule.outputs[0], _LONGEST + 1, 1 + rule.outputs[0])
        for dx, dy in _DIRECTIONS
        for cells in range(1, period // (abs(dx) + abs(dy) + (not fast)) + 1)
    )
    for kind in kinds:
        lanes = course_of(rule, kind).lanes
        for lane in lanes:
            drawbacks = [
                lane.is_diagonal and rule.neighborhood != "hexagonal",
                lane.symmetry == Symmetry.PLAIN and len(lanes) > 1,
                math.gcd(*kind) > 1 and not lane.is_gliding,
            ]
            share = _BY_PERIOD[kind.period + fast - lane.is_gliding * (kind.period > 4)]
            found.append(UsualLane(kind, lane, share / 4 ** sum(drawbacks)))
    return sorted(found, key=lambda usual: -usual.share)
