"""The geometry of a search for spaceships row by row (Eppstein, arXiv:cs/0004003).

The ship is turned so that it moves up, or up and to the left. It then keeps to a **lane**, a strip
of columns or of diagonals. Let it move up k rows in P steps, and give row y of phase t the place
P·y + k·t. In the order of their places, the rows of all phases form one sequence. Each row is bound
by a few rows shortly before it:

- with the two rows above it, it must give the row above it in the next phase;
- some row must be able to join two rows of the phase before, and give it.

A mirrored ship is searched in half of its lane. So is a gliding one on a diagonal. A gliding ship
in a lane of columns is searched for half of its period, after which it is flipped.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from carules.theory.tables import Array

MARGIN = 12  # the bit of a row's word that holds column 0 of the lane
TOP, MIDDLE, RESULT, EARLIER_TOP, EARLIER_MIDDLE, AHEAD = range(6)  # the rows that bind a new one


class Symmetry(Enum):
    """What a search assumes of a ship, apart from its motion.

    The axis of an odd symmetry runs through cells, and that of an even one between them.
    """

    PLAIN = "plain"
    ODD_MIRROR = "odd mirror"
    EVEN_MIRROR = "even mirror"
    ODD_GLIDE = "odd glide"
    EVEN_GLIDE = "even glide"


class _Cell(NamedTuple):
    """A cell in phase `t`, in row `y` and in a column of the lane."""

    t: int
    y: int
    column: int


class _Source(NamedTuple):
    """Where a row is found in the sequence, and how it is brought in line with a new row."""

    back: int  # how many rows before the new one it stands
    shift: int
    is_flipped: bool


class _Copy(NamedTuple):
    """A cell beside the axis of a diagonal lane, which equals a cell of an earlier row."""

    cell: int  # 0 to 2 in the row ahead, and 3 to 5 in the new row
    back: int
    column: int


class Plan(NamedTuple):
    """What binds each new row. The first index is the row's number, modulo the arrays' length."""

    sources: Array  # a `_Source` for each of `TOP` to `AHEAD`
    copies: Array  # five `_Copy`s, of which those with a `back` of 0 are unused
    parities: Array  # whether the row's phase is odd, for a strobing rule


@dataclass(frozen=True)
class Lane:
    """A ship's motion and symmetry, once it is turned for the search.

    In `period` steps it moves `up` rows, and `right` columns of the lane. A diagonal lane moves one
    cell to the right with each row down. A ship that moves a row in every step is searched from its
    back, with a negative `up`, because the rows of its front would all have the same place.
    """

    period: int
    up: int
    right: int
    is_diagonal: bool
    symmetry: Symmetry
    is_strobing: bool

    @property
    def is_gliding(self) -> bool:
        """Whether the ship is its own mirror image after half of its period."""
        return self.symmetry in (Symmetry.ODD_GLIDE, Symmetry.EVEN_GLIDE)

    @property
    def is_even(self) -> bool:
        """Whether the axis of the symmetry runs between cells."""
        return self.symmetry in (Symmetry.EVEN_MIRROR, Symmetry.EVEN_GLIDE)

    @property
    def is_flipping(self) -> bool:
        """Whether the search covers half of the period, and then flips the rows."""
        return self.is_gliding and not self.is_diagonal

    @property
    def is_halved(self) -> bool:
        """Whether the search covers only the right half of the lane."""
        return self.symmetry != Symmetry.PLAIN and not self.is_flipping

    def widths(self, beyond: int, most: int) -> range:
        """The widths above `beyond` and up to `most` that a lane with this symmetry can have."""
        if self.symmetry == Symmetry.PLAIN:
            return range(beyond + 1, most + 1)
        return range(beyond + 1 + (beyond + self.is_even) % 2, most + 1, 2)

    def columns(self, width: int) -> int:
        """How many columns are searched in a lane of this width."""
        return (width + 1) // 2 if self.is_halved else width

    @cached_property
    def plan(self) -> Plan:
        """The plan, cut to its shortest period so that a search finds more states to be equal."""
        rows = self._first_rows
        whole = Plan(
            np.array([self._sources(*row) for row in rows], np.int64),
            np.array([self._copies(*row) for row in rows], np.int64),
            np.array([t % 2 * self.is_strobing for t, _ in rows], np.int64),
        )
        period = next(
            n
            for n in range(1, len(rows) + 1)
            if all(np.array_equal(part, np.roll(part, n, axis=0)) for part in whole)
        )
        return Plan(*(part[:period].copy() for part in whole))

    def pattern(self, first: int, rows: list[int], columns: int) -> Array:
        """Phase 0 of a ship, from its rows in the sequence, of which the first has this number."""
        cells = []
        for number, word in enumerate(rows, first):
            t, y = self._first_rows[number % self._steps]
            y += number // self._steps
            for column in range(columns):
                if word >> MARGIN + column & 1:
                    is_flipped = self._is_kept_flipped(t, y)
                    cells.append(_Cell(t, y, columns - 1 - column if is_flipped else column))
        if self.is_halved:
            cells += list(map(self._image, cells))
        down, right = np.array([(y, c + y * self.is_diagonal) for t, y, c in cells if not t]).T
        pattern = np.zeros((np.ptp(down) + 1, np.ptp(right) + 1), np.uint8)
        pattern[down - down.min(), right - right.min()] = 1
        return pattern

    @property
    def _steps(self) -> int:
        """P, the number of phases in the sequence."""
        return self.period // (1 + self.is_flipping)

    @property
    def _rise(self) -> int:
        """k, the rows that the ship moves up in P steps."""
        return self.up // (1 + self.is_flipping)

    @cached_property
    def _first_rows(self) -> list[tuple[int, int]]:
        """The phase and the y of the rows numbered 0 to P - 1. Row n + P is the one below row n."""
        rows = [(t, -(self._rise * t // self._steps)) for t in range(self._steps)]
        return sorted(rows, key=lambda row: (self._rise * row[0] % self._steps, row[0]))

    def _number(self, t: int, y: int) -> int:
        """The number in the sequence of a row in one of the phases 0 to P - 1."""
        n = [phase for phase, _ in self._first_rows].index(t)
        return n + self._steps * (y - self._first_rows[n][1])

    def _is_kept_flipped(self, t: int, y: int) -> bool:
        """Whether the sequence holds this row flipped.

        Flipping every other phase or row makes the last phase like the others, and the plan short.
        """
        return self.is_flipping and bool(t % 2 if self._steps % 2 else y % 2 * (self._rise % 2))

    def _sources(self, t: int, y: int) -> list[_Source]:
        """The `_Source` of each row that binds row y of phase t, from `TOP` to `AHEAD`."""
        found = []
        for later, lower in ((0, -2), (0, -1), (1, -1), (-1, -1), (-1, 0), (-1, 1)):
            laps, phase = divmod(t + later, self._steps)
            row = y + lower + laps * self._rise
            flips = self._is_kept_flipped(t, y) + self._is_kept_flipped(phase, row)
            found.append(
                _Source(
                    self._number(t, y) - self._number(phase, row),
                    laps * self.right + lower * self.is_diagonal,
                    bool((flips + laps * self.is_flipping) % 2),
                )
            )
        return found

    def _copies(self, t: int, y: int) -> list[_Copy]:
        """The five cells at the left edge of a row and of the row ahead, as copies of others."""
        laps, earlier = divmod(t - 1, self._steps)
        ahead = [_Cell(earlier, y + 1 + laps * self._rise, column) for column in (-2, -1)]
        found = []
        for n, cell in enumerate([*ahead, *(_Cell(t, y, column) for column in (-2, -1, 0))], 1):
            image = self._image(cell)
            back = self._number(t, y) - self._number(image.t, image.y)
            is_known = self.is_diagonal and self.is_halved and back > 0 and image.column >= 0
            found.append(_Copy(n, back, image.column) if is_known else _Copy(0, 0, 0))
        return found

    def _image(self, cell: _Cell) -> _Cell:
        """The cell on the other side of the axis that has the same color."""
        t, y, column = cell
        if self.is_diagonal:
            y += column
        if self.is_diagonal and self.is_gliding:
            laps, t = divmod(t + self.period // 2, self.period)
            y += laps * self.up - self.up // 2
        return _Cell(t, y, -column - self.is_even)
