"""The catalog's fading patterns and proofs of immortality, and the rules that they decide."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from carules.catalog.files import FOLDER, read_rows, space_and_code, write_rows
from carules.errors import CarulesError
from carules.notation.rows import read_grid
from carules.plane.edge_proofs import Strip, strip_can_vanish
from carules.plane.fading import greatest_fading_code
from carules.plane.sat.mortality import Window, proves_immortal
from carules.theory.tables import Array

_PATTERNS, _PROOFS = "fading_patterns", "immortality_proofs"
NONE = -1  # the index of a pattern or a proof, for a rule that has none
STRIP, WINDOW = "strip", "window"


class FadingPattern(NamedTuple):
    """A pattern in RLE that vanishes in one step, in `max_rule` and in every rule within it."""

    max_rule: str
    pattern: str

    def holds(self) -> bool:
        """Whether running the pattern confirms this."""
        (space, code), cells = space_and_code(self.max_rule), read_grid(self.pattern, 2)
        return bool(cells.any()) and greatest_fading_code(space, cells) == code


class ImmortalityProof(NamedTuple):
    """Why no finite pattern vanishes in `min_rule`, or in any rule that has all its counts.

    The `method` looks at the pattern's extreme in the direction (dx, dy): at a strip of `size`
    lines along that edge, or at a window of that radius round the extreme cell.
    """

    min_rule: str
    method: str
    dx: int
    dy: int
    size: int

    def holds(self) -> bool:
        """Whether repeating the proof confirms it. Only a window needs the solver."""
        space, code = space_and_code(self.min_rule)
        if self.method == STRIP and self.dy == -1 and abs(self.dx) <= 1 and 0 < self.size <= 8:
            return not strip_can_vanish(space, Strip(-self.dx, self.size), code)
        if self.method == WINDOW and (self.dx or self.dy) and 0 < self.size <= 32:
            return proves_immortal(space, Window(self.dx, self.dy, self.size), code)
        raise CarulesError(f"{self} is no kind of proof that carules can repeat")


def fading_patterns(folder: Path = FOLDER) -> list[FadingPattern]:
    """The fading patterns of a catalog, the smaller ones first."""
    return [FadingPattern(*row) for row in read_rows(folder, _PATTERNS)]


def immortality_proofs(folder: Path = FOLDER) -> list[ImmortalityProof]:
    """The proofs of immortality of a catalog, the simpler ones first."""
    return [
        ImmortalityProof(least, method, int(dx), int(dy), int(size))
        for least, method, dx, dy, size in read_rows(folder, _PROOFS)
    ]


def add_verdicts(
    folder: Path, patterns: Sequence[FadingPattern], proofs: Sequence[ImmortalityProof]
) -> None:
    """Add fading patterns and proofs to the end of a catalog's lists."""
    write_rows(folder, _PATTERNS, FadingPattern._fields, [*fading_patterns(folder), *patterns])
    write_rows(folder, _PROOFS, ImmortalityProof._fields, [*immortality_proofs(folder), *proofs])


def first_pattern(space: str, codes: Array, patterns: Sequence[FadingPattern]) -> Array:
    """For each rule, the index of the first of these patterns that fades in it, or `NONE`."""
    found = np.full(len(codes), NONE)
    for index, one in reversed(list(enumerate(patterns))):
        own_space, greatest = space_and_code(one.max_rule)
        if own_space == space:
            found[codes & ~greatest == 0] = index
    return found


def first_proof(space: str, codes: Array, proofs: Sequence[ImmortalityProof]) -> Array:
    """For each rule, the index of the first of these proofs that covers it, or `NONE`."""
    found = np.full(len(codes), NONE)
    for index, one in reversed(list(enumerate(proofs))):
        own_space, least = space_and_code(one.min_rule)
        if own_space == space:
            found[codes & least == least] = index
    return found
