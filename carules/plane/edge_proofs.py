"""Proofs that no finite pattern vanishes, from the strip along one of its edges.

Take the outermost line of cells that holds a live one, and a few lines within it. The strip's
columns, across these lines, are empty at both ends. Any three in a row must give only dead cells.
So they are a closed path from the empty pair of columns, in a de Bruijn graph. If no such path has
a live cell in the outermost line, no pattern vanishes (Eppstein, arXiv:0911.2890).
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from carules.plane.maps import of_code
from carules.theory.tables import Array

_OUTSIDE = 4  # the empty lines beyond the edge that some cell of the strip reads


class Strip(NamedTuple):
    """The outermost `depth` lines of a pattern, on each of which y + `slope`·x is constant."""

    slope: int
    depth: int


def strip_can_vanish(space: str, strip: Strip, code: int) -> bool:
    """Whether a finite strip with a live cell on its edge can vanish in the rule with this code."""
    allowed = _cases_met(space, strip) & code == 0
    on_a_path = _reached(allowed) & _reached(allowed.T).T
    return bool(on_a_path[1::2].any())  # the lowest bit of a column is its outermost cell


def _reached(allowed: Array) -> Array:
    """For each two columns, whether allowed triples lead to them from two empty columns."""
    reached = np.zeros(allowed.shape[:2], bool)
    reached[0, 0] = True
    while not np.array_equal(more := reached | (allowed & reached[..., None]).any(axis=0), reached):
        reached = more
    return reached


@lru_cache(maxsize=2)
def _cases_met(space: str, strip: Strip) -> Array:
    """For each three columns, the cases that the middle one meets, as the bits of a rule's code."""
    rule, size = of_code(space, 0), 2**strip.depth
    columns = [column.astype(np.int32) << _OUTSIDE for column in np.ogrid[:size, :size, :size]]
    lines = [down + strip.slope * right for down, right in rule.offsets]
    met = np.zeros((size,) * 3, np.int32)
    for line in range(_OUTSIDE - max(lines), _OUTSIDE + strip.depth - max(lines)):
        sites = zip(rule.offsets, lines, rule.weights, strict=True)
        met |= 1 << sum(w * (columns[1 + right] >> line + n & 1) for (_, right), n, w in sites)
    return met
