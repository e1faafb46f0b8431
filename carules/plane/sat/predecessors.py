"""The grids that lead to a given grid, from the SAT solver."""

from collections.abc import Callable, Iterator

import numpy as np

from carules.plane.maps import Map, Offset
from carules.plane.sat.encoding import Number, Step, ceiling_of, clauses_per_cell, constant, unknown
from carules.plane.sat.formula import Formula
from carules.theory.tables import Array, cell_type

_SPARSE = 0.15  # the greatest share of live cells in a sparse grid
_MANY_CLAUSES = 400_000  # Life has them on about 50 by 50 cells


def predecessors(
    rule: Map, target: Array, edge: int | None, pause: Callable[[], None]
) -> Iterator[Array]:
    """Yield each grid that becomes `target` in one step. When it ends, there is no other.

    `edge` is the color beyond fixed edges, or None for a torus. `pause` is called often, and may
    raise to end the search.
    """
    height, width = map(int, target.shape)
    # Guessing live cells is quicker for a crowded grid, but gives a sparse one a dense preimage.
    is_crowded = bool(np.count_nonzero(target) > _SPARSE * target.size)
    is_large = target.size * clauses_per_cell(rule) > _MANY_CLAUSES
    with Formula(is_crowded, is_large) as formula:
        colors = tuple(range(rule.colors))
        cells = [unknown(formula, colors) for _ in range(target.size)]

        def cell(place: Offset) -> Number:
            """The color at a place, which may lie beyond an edge."""
            y, x = place
            if edge is not None and not (0 <= y < height and 0 <= x < width):
                return constant(edge)
            return cells[y % height * width + x % width]

        step = Step(formula, rule, cell, ceiling_of(rule))
        for y, row in enumerate(target.tolist()):
            pause()
            for x, color in enumerate(row):
                step.require((y, x), color)
        while formula.solve(pause=pause):
            found = [one.value(formula) for one in cells]
            yield np.array(found, cell_type(rule.colors)).reshape(height, width)
            formula.add([n for one, c in zip(cells, found, strict=True) for n in one.outside(c, c)])
