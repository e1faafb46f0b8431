"""Turning a rule so that a spaceship with a given motion runs along a lane."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from carules.plane.lanes import Lane, Symmetry
from carules.plane.maps import Map, Offset, Offsets
from carules.plane.spaceships import ShipKind, motions_of
from carules.plane.symmetry import Motion, lattice_motions
from carules.theory.tables import Array

_TURNS = lattice_motions(hexagonal=False)
# In the number of a neighborhood, the top row has the highest bits, and its left cell the lowest.
_BITS = {(down, right): 3 * (1 - down) + 1 + right for down in (-1, 0, 1) for right in (-1, 0, 1)}
_LEFT_RIGHT, _TRANSPOSED = Motion(True, 0, hexagonal=False), Motion(True, 0, hexagonal=True)


class Course(NamedTuple):
    """A rule that is turned for one kind of ship, and a lane for each symmetry that it allows.

    `outputs[t % 2, n]` tells whether a cell with the neighborhood n at step t differs from the
    background at the next step. A cell of the neighborhood is live if it differs from it now.
    """

    outputs: Array
    lanes: list[Lane]
    turn_back: Motion


def has_courses(rule: Map) -> bool:
    """Whether the search row by row takes this rule: two colors, and a radius of 1."""
    return rule.colors == 2 and max(rule.radii) <= 1


def course_of(rule: Map, kind: ShipKind) -> Course:
    """The course for ships of a kind that move at most one cell a step.

    The rule must keep an empty plane empty, or strobe.
    """
    period, dx, dy = kind
    # A hexagonal lattice has its mirror axes on the diagonals, where a rule's symmetry may take it.
    moves = (
        [motion.offset((dy, dx)) for motion in motions_of(rule)]
        if rule.neighborhood == "hexagonal"
        else []
    )
    move = next((move for move in moves if abs(move[0]) == abs(move[1])), (dy, dx))
    turn, turn_back = _turns(move, is_backward=max(map(abs, move)) == period)
    down, right = turn.offset(move)
    outputs = rule.lookup.take(_totals(rule.offsets, rule.weights, turn))
    is_diagonal, is_strobing = down == right, bool(outputs[0])
    mirror = _TRANSPOSED if is_diagonal else _LEFT_RIGHT
    images = _totals(tuple(_BITS), tuple(1 << bit for bit in _BITS.values()), mirror)
    has_an_axis = (is_diagonal or not right) and np.array_equal(outputs, outputs.take(images))
    lane = _lanes(period, -down, 0 if is_diagonal else right, is_diagonal, has_an_axis, is_strobing)
    phases = [1 - outputs, outputs[::-1]] if is_strobing else [outputs, outputs]
    return Course(np.array(phases, np.uint8), lane, turn_back)


@lru_cache(maxsize=256)
def _turns(move: Offset, is_backward: bool) -> tuple[Motion, Motion]:
    """The motion after which a move leads up, and then left, as far as it can; and its inverse.

    With `is_backward` it leads down and right instead.
    """
    turn = (max if is_backward else min)(_TURNS, key=lambda motion: motion.offset(move))
    return turn, next(back for back in _TURNS if back.offset(turn.offset((1, 2))) == (1, 2))


@lru_cache(maxsize=64)
def _totals(offsets: Offsets, weights: tuple[int, ...], turn: Motion) -> Array:
    """The weighted sum of each of the 512 neighborhoods, for a rule that is turned."""
    numbers = np.arange(512)
    sites = np.array([numbers >> _BITS[turn.offset(offset)] & 1 for offset in offsets])
    return np.asarray(np.array(weights) @ sites)


@lru_cache(maxsize=256)  # a lane keeps its plan
def _lanes(
    period: int, up: int, right: int, is_diagonal: bool, has_an_axis: bool, is_strobing: bool
) -> list[Lane]:
    """A lane for each symmetry that a ship with this motion can have, the plain one last."""
    symmetries = []
    if has_an_axis:
        symmetries += [Symmetry.ODD_MIRROR] + [Symmetry.EVEN_MIRROR] * (not is_diagonal)
    if has_an_axis and period % (4 if is_strobing else 2) == 0:
        if is_diagonal:
            symmetries.append(Symmetry.EVEN_GLIDE if up % 2 else Symmetry.ODD_GLIDE)
        elif up % 2 == 0:
            symmetries += [Symmetry.ODD_GLIDE, Symmetry.EVEN_GLIDE]
    return [
        Lane(period, up, right, is_diagonal, symmetry, is_strobing)
        for symmetry in (*symmetries, Symmetry.PLAIN)
    ]
