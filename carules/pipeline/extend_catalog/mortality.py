"""Deciding more rules as mortal or immortal, with ever larger patterns and proofs.

Mortality passes down to the rules with fewer births and survivals, and immortality up to those with
more. So one answer settles many rules, and only the rest are asked about.
"""

import logging
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from carules.catalog import mortality as catalog
from carules.catalog.files import read_effort, record_effort
from carules.catalog.mortality import NONE, FadingPattern, ImmortalityProof
from carules.notation.patterns import rle
from carules.plane.edge_proofs import Strip, strip_can_vanish
from carules.plane.fading import greatest_fading_code
from carules.plane.labels import label_of
from carules.plane.maps import of_code, space_size
from carules.plane.sat.formula import Formula
from carules.plane.sat.mortality import Square, Window, in_square, in_window
from carules.theory.tables import Array

log = logging.getLogger("carules")

LARGEST_SIDE = 50
_DEEPEST_STRIP, _WIDEST_WINDOW, _LARGEST_PLAIN_SQUARE = 7, 12, 14
_DIRECTIONS = [(1, 0), (1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (-1, 1)]
_CONFLICTS = 4_000  # for each question to the solver


def open_codes(folder: Path, space: str) -> Array:
    """The codes of the rules without B0 that a catalog does not decide."""
    codes = np.arange(0, space_size(space), 2)
    is_open = catalog.first_pattern(space, codes, catalog.fading_patterns(folder)) == NONE
    is_open &= catalog.first_proof(space, codes, catalog.immortality_proofs(folder)) == NONE
    return np.asarray(codes[is_open])


def extend_mortality(folder: Path, space: str, deadline: float, largest: int) -> None:
    """Try each size from the first that the catalog lacks up to `largest`, until the deadline."""
    for size in range(read_effort(folder).get("size", {}).get(space, 0) + 1, largest + 1):
        if time.monotonic() > deadline or not len(open_codes(folder, space)):
            return
        for proofs in _proof_searches(space, size):
            catalog.add_verdicts(folder, [], list(proofs(open_codes(folder, space))))
        for square in _squares(space, size):
            patterns = _patterns(space, square, open_codes(folder, space))
            catalog.add_verdicts(folder, list(patterns), [])
        record_effort(folder, "size", space, size)
        log.info("%d rules of %s are open at size %d", len(open_codes(folder, space)), space, size)


def _proof_searches(space: str, size: int) -> list[Callable[[Array], Iterator[ImmortalityProof]]]:
    """The searches for proofs of one size. Strips come first, as they need no solver."""
    if size <= _DEEPEST_STRIP:
        slopes = (0, -1 if space == "hexagonal" else 1)
        return [partial(_by_strip, space, Strip(slope, size)) for slope in slopes]
    directions = _DIRECTIONS if size <= _WIDEST_WINDOW else []
    return [partial(_by_window, space, Window(dx, dy, size)) for dx, dy in directions]


def _squares(space: str, side: int) -> list[Square]:
    """The squares of one side in which to look for a fading pattern, the most symmetric first.

    A square without symmetry is included only if it is small, as a larger one takes too long.
    """
    turns = ((60, 120) if side % 2 else ()) if space == "hexagonal" else (90,)
    symmetric = [Square(side, turn, is_mirrored) for turn in turns for is_mirrored in (True, False)]
    return symmetric + [Square(side)] * (side <= _LARGEST_PLAIN_SQUARE)


def _patterns(space: str, square: Square, codes: Array) -> Iterator[FadingPattern]:
    """Yield patterns in a square that fade in some of these rules."""
    with Formula() as formula:
        clauses = in_square(formula, space, square)
        while len(codes):
            code = int(codes[np.bitwise_count(codes).argmin()])
            if answer := clauses.can_vanish(code, _CONFLICTS):
                greatest = greatest_fading_code(space, cells := clauses.pattern())
                yield FadingPattern(label_of(of_code(space, greatest)), rle(cells))
                codes = codes[codes & ~greatest != 0]
            else:  # a rule that is too hard counts as failed, and so do the harder ones
                least = code if answer is None else clauses.blamed_code()
                codes = codes[codes & least != least]


def _by_strip(space: str, strip: Strip, codes: Array) -> Iterator[ImmortalityProof]:
    """Yield proofs of immortality for those of the rules in which this strip cannot vanish."""
    for least in _least_immortal(space, codes, lambda c: not strip_can_vanish(space, strip, c)):
        yield ImmortalityProof(least, catalog.STRIP, -strip.slope, -1, strip.depth)


def _by_window(space: str, window: Window, codes: Array) -> Iterator[ImmortalityProof]:
    """Yield proofs of immortality for those of the rules in which this window cannot vanish."""
    with Formula() as formula:
        ask = partial(in_window(formula, space, window).can_vanish, conflicts=_CONFLICTS)
        for least in _least_immortal(space, codes, lambda code: ask(code) is False):
            yield ImmortalityProof(least, catalog.WINDOW, *window)


def _least_immortal(space: str, codes: Array, proves: Callable[[int], bool]) -> Iterator[str]:
    """Yield the labels of some least rules for which a proof works, which cover all of `codes`."""
    while len(codes):
        code = int(codes[np.bitwise_count(codes).argmax()])
        if not proves(code):
            codes = codes[codes & ~code != 0]
            continue
        for bit in reversed([1 << place for place in range(code.bit_length())]):
            if code & bit and proves(code - bit):
                code -= bit
        yield label_of(of_code(space, code))
        codes = codes[codes & code != code]
