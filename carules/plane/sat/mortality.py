"""Finding fading patterns, and proving that a rule has none, with the rule's outputs as unknowns.

A finite pattern that is not empty has an extreme live cell in every direction. If no window round
such a cell can vanish in a rule, the rule is immortal. So is every rule that has all its births and
survivals, since more of them only make it harder to vanish.
"""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from carules.plane.maps import Offset, of_code
from carules.plane.sat.encoding import Number, Step, constant, unknown
from carules.plane.sat.formula import Formula
from carules.plane.symmetry import lattice_motions
from carules.theory.tables import Array

_CONFLICTS_FOR_A_PROOF = 1_000_000  # the catalog's proofs need far fewer


class Window(NamedTuple):
    """The cells within `radius` of a pattern's extreme cell in the direction (dx, dy).

    Of several cells that are equally far in that direction, the extreme one is the first in
    reading order.
    """

    dx: int
    dy: int
    radius: int


class Square(NamedTuple):
    """A square for a pattern that looks the same after a turn by `degrees`, and maybe a mirror.

    In the hexagonal lattice, a square with a symmetry needs an odd side.
    """

    side: int
    degrees: int = 360
    is_mirrored: bool = False


class Vanishing:
    """The clauses that some cells all vanish, in whichever rule of a space is assumed."""

    def __init__(
        self, formula: Formula, space: str, cells: dict[Offset, Number], places: Iterable[Offset]
    ) -> None:
        rule, dead = of_code(space, 0), constant(0)
        self._formula, self._cells = formula, cells
        self._outputs = [formula.variable() for _ in rule.outputs]
        step = Step(formula, rule, lambda place: cells.get(place, dead), len(rule.outputs))
        for place in places:
            step.require_dead(place, self._outputs)

    def can_vanish(self, code: int, conflicts: float = float("inf")) -> bool | None:
        """Whether the cells can vanish in the rule with this code; None if the solver gave up."""
        births_and_survivals = [n for bit, n in enumerate(self._outputs) if code >> bit & 1]
        return self._formula.solve(births_and_survivals, conflicts)

    def blamed_code(self) -> int:
        """After an answer of False, the code with only those outputs that the proof used."""
        return sum(1 << self._outputs.index(literal) for literal in self._formula.blamed())

    def pattern(self) -> Array:
        """After an answer of True, the cells that vanish."""
        down, right = np.array(
            [p for p, cell in self._cells.items() if cell.value(self._formula)]
        ).T
        cells = np.zeros((np.ptp(down) + 1, np.ptp(right) + 1), np.uint8)
        cells[down - down.min(), right - right.min()] = 1
        return cells


def in_window(formula: Formula, space: str, window: Window) -> Vanishing:
    """The clauses that a window vanishes, whatever lies round it."""
    dx, dy, radius = window
    cells = {
        (y, x): unknown(formula, (0, 1))
        for y, x in product(range(-radius - 1, radius + 2), repeat=2)
        if (-dx * x - dy * y, y, x) > (0, 0, 0)
    }
    cells[0, 0] = constant(1)
    places = ((y, x) for y, x in product(range(-radius, radius + 1), repeat=2))
    return Vanishing(formula, space, cells, places)


def in_square(formula: Formula, space: str, square: Square) -> Vanishing:
    """The clauses that a pattern in a square is not empty, and vanishes."""
    motions = [
        motion
        for motion in lattice_motions(space == "hexagonal")
        if motion.degrees % square.degrees == 0 and motion.mirrored <= square.is_mirrored
    ]
    last = square.side - 1
    cells, places = {}, []
    for y, x in product(range(-1, square.side + 1), repeat=2):
        # Doubled coordinates put the center of the square at (0, 0).
        images = [motion.offset((2 * y - last, 2 * x - last)) for motion in motions]
        orbit = [((down + last) // 2, (right + last) // 2) for down, right in images]
        if (y, x) == min(place for place in orbit if -1 <= min(place) <= max(place) <= square.side):
            places.append((y, x))
            if all(0 <= min(place) <= max(place) <= last for place in orbit):
                cells.update(dict.fromkeys(orbit, unknown(formula, (0, 1))))
    formula.add([cell.at_least[1] for cell in cells.values()])
    return Vanishing(formula, space, cells, places)


def proves_immortal(space: str, window: Window, code: int) -> bool:
    """Whether the solver proves that this window cannot vanish in the rule with this code."""
    with Formula() as formula:
        return in_window(formula, space, window).can_vanish(code, _CONFLICTS_FOR_A_PROOF) is False
