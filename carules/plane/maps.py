"""A planar rule as a map from a weighted sum of its sites to a color.

Every kind of rule is one: a general rule has the weights p^k, and a totalistic one has all 1.
Offsets are (down, right), in reading order.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from carules import limits
from carules.errors import OutOfReachError
from carules.theory.tables import Array, cell_type, encode

Offset = tuple[int, int]
Offsets = tuple[Offset, ...]

CENTER = (0, 0)
_MOORE = tuple((down, right) for down in (-1, 0, 1) for right in (-1, 0, 1))
NEIGHBORHOODS: dict[str, Offsets] = {  # each holds the one before it
    "von-neumann": tuple(site for site in _MOORE if 0 in site),
    # A hexagonal lattice is a square one with each row half a cell left of the row above.
    "hexagonal": tuple(site for site in _MOORE if site[0] * site[1] >= 0),
    "moore": _MOORE,
}


def neighborhood_named(text: object) -> str | None:
    """The key of `NEIGHBORHOODS` that a text names, or None.

    Letter case, spaces, hyphens and underscores do not matter.
    """
    letters = re.sub(r"[\s_-]", "", str(text).lower())
    return next((name for name in NEIGHBORHOODS if name.replace("-", "") == letters), None)


def space_size(neighborhood: str) -> int:
    """How many outer-totalistic rules of two colors a neighborhood has.

    Each count of neighbors may give birth, and may let a cell survive.
    """
    return int(4 ** len(NEIGHBORHOODS[neighborhood]))


@dataclass(frozen=True)
class Map:
    """A planar rule: a cell's next color is `outputs[s]`, where s is the weighted sum of its sites.

    The site at `offsets[k]` has the weight `weights[k]`.

    With `decays` it is a Generations rule, and `outputs` are those of two colors. Only color 1 then
    counts as live. A live cell that does not survive takes the colors 2, 3, ... in turn, and then
    0.
    """

    colors: int
    offsets: Offsets
    weights: tuple[int, ...]
    outputs: tuple[int, ...]
    decays: bool = False

    @property
    def neighborhood(self) -> str | None:
        """The name of the neighborhood that has exactly these offsets, or None."""
        return next((n for n, offsets in NEIGHBORHOODS.items() if offsets == self.offsets), None)

    @cached_property
    def radii(self) -> Offset:
        """How far the sites reach from the cell, vertically and horizontally."""
        return max(abs(down) for down, _ in self.offsets), max(abs(x) for _, x in self.offsets)

    @property
    def live_rule(self) -> "Map":
        """The two-color rule of births and survivals of a Generations rule.

        Any other rule is returned as it is.
        """
        return replace(self, colors=2, decays=False) if self.decays else self

    def totals(self, sites: Sequence[Array]) -> Array:
        """The weighted sum for each cell. `sites` has an array of colors for each offset."""
        total = np.zeros(sites[0].shape, self._sum_type)
        for weight, cells in zip(self.weights, sites, strict=True):
            values = (cells == 1).view(np.uint8) if self.decays else cells
            total += values if weight == 1 else values * self._sum_type.type(weight)
        return total

    def next_colors(self, sites: Sequence[Array]) -> Array:
        """The next color of each cell. `sites` has an array of colors for each offset."""
        outputs = self.lookup.take(self.totals(sites))
        return self.decayed(outputs, sites[self.offsets.index(CENTER)]) if self.decays else outputs

    def next_background(self, color: int) -> int:
        """The next color of a plane that has this color everywhere."""
        return int(self.next_colors([np.full(1, color, self.lookup.dtype)] * len(self.offsets))[0])

    def has_a_table(self) -> bool:
        """Whether the full table is small enough to list."""
        return len(self.offsets) < 32 and self.colors ** len(self.offsets) <= limits.PLANAR_TABLE

    @cached_property
    def table(self) -> Array:
        """The output for each configuration, whose first site is the most significant.

        That is also the table of a one-dimensional rule with as many sites.
        """
        p, sites = self.colors, len(self.offsets)
        if not self.has_a_table():
            raise OutOfReachError(f"the table of {p}^{sites} outputs is too large")
        colors, shape = np.arange(p, dtype=self.lookup.dtype), (p,) * sites
        grids = np.meshgrid(*[colors] * sites, indexing="ij", sparse=True)
        return self.next_colors([np.broadcast_to(grid, shape) for grid in grids]).reshape(-1, 1)

    def decayed(self, outputs: Array, own: Array) -> Array:
        """A Generations rule's next colors, from its two-color outputs and the cells' colors."""
        older = np.where(own == self.colors - 1, 0, own + 1).astype(own.dtype)
        return np.where(own == 0, outputs, np.where((own == 1) & (outputs == 1), own, older))

    @cached_property
    def lookup(self) -> Array:
        """The outputs as an array."""
        return np.array(self.outputs, cell_type(self.colors))

    @cached_property
    def _sum_type(self) -> "np.dtype[np.unsignedinteger]":
        """The narrowest unsigned type that holds every weighted sum and every color."""
        return np.min_scalar_type(max(len(self.outputs), self.colors - 1))


def general_weights(p: int, sites: int) -> tuple[int, ...]:
    """The weights that read the sites as a base-p number, with the first most significant."""
    return tuple(p**place for place in reversed(range(sites)))


def outer_weights(p: int, offsets: Offsets) -> tuple[int, ...]:
    """The weights of an outer-totalistic rule: 1 for the center, and p for each neighbor.

    As in Packard and Wolfram's codes, own color c and neighbors' sum k give output number pk + c.
    """
    return tuple(1 if offset == CENTER else p for offset in offsets)


def of_table(p: int, offsets: Offsets, table: Array) -> Map:
    """The rule that has this full table on these sites. It need not be canonical."""
    return Map(p, offsets, general_weights(p, len(offsets)), tuple(table.ravel().tolist()))


def of_code(neighborhood: str, code: int) -> Map:
    """The outer-totalistic rule of two colors with this code."""
    offsets = NEIGHBORHOODS[neighborhood]
    outputs = tuple(code >> bit & 1 for bit in range(2 * len(offsets)))
    return Map(2, offsets, outer_weights(2, offsets), outputs)


def code_of(rule: Map) -> int:
    """The rule's outputs as the digits of one number, with the output for the sum 0 lowest."""
    if rule.live_rule.colors == 2:  # a list may have a million of these
        return int("".join(map(str, reversed(rule.outputs))), 2)
    return int(encode(np.array(rule.outputs)[:, None], rule.colors)[0])
