"""The grids that lead to a given grid: all those of a small one, or some from the SAT solver."""

import logging
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from carules import limits
from carules.analysis.small_grids import SmallGrid, planar_edge
from carules.errors import CarulesError, OutOfReachError, counted
from carules.line.ring import centered
from carules.messages import Phrase
from carules.notation import rows
from carules.plane.sat.encoding import clauses_per_cell
from carules.plane.sat.predecessors import predecessors
from carules.plane.stepping import Frame, step
from carules.rule2d import Rule2D, grid_of, map_of
from carules.theory.preimages import Paths
from carules.theory.tables import Array
from carules.workers.progress import progress

log = logging.getLogger("carules")


class Target:
    """A grid whose preimages are sought, on the torus or between the edges that a user gives."""

    def __init__(self, rule: Rule2D, given: Any, boundary: str, background: int) -> None:
        self._given, self._background = rows.read_grid(given, rule.colors), background
        edge = planar_edge(rule, boundary, background)
        if background and edge is None:
            raise CarulesError(Phrase("{background} goes with {boundary:fixed}"), "leave it out")
        height, width = self._given.shape
        if (named := grid_of(rule)) and named.width and named.height:
            height, width = named.height, named.width
        elif named:
            log.warning(
                "the grid %s is infinite, so the given %d by %d cells are taken as the whole grid",
                named,
                width,
                height,
            )
        self.grid = SmallGrid(rule, height, width, edge)

    @property
    def is_countable(self) -> bool:
        """Whether the grid is small enough to count and to list all its preimages."""
        return self.grid.works(_has_few_paths)

    def paths(self) -> Paths:
        """The preimages as paths along the grid, to count or to list. A large grid is refused."""
        grid = self.grid.check(
            _has_few_paths,
            *[Phrase("find some preimages with {limit}, without counting")] * self._suits_solver,
        )
        sides, line = "ring" if grid.edge is None else "fixed", grid.as_line(self._cells)
        return Paths(grid.table[:, 0], grid.colors, grid.left, line, sides, grid.line_edge or 0)

    def listed(self) -> Iterator[str]:
        """All preimages of a small grid, in dictionary order."""
        return (self.grid.text(self.grid.as_grids(np.array(cells))) for cells in self.paths())

    def solved(self, limit: int, seconds: float) -> Iterator[str]:
        """Up to `limit` preimages from the solver. If they are fewer, there is no other.

        The iterator raises `OutOfReachError` when the time is up.
        """
        if not self._suits_solver:
            most = limits.SOLVER_CLAUSES // clauses_per_cell(map_of(self.grid.rule))
            raise OutOfReachError(
                f"a grid of {self.grid.width:,} by {self.grid.height:,} is beyond the limit, which "
                f"is {counted(most, 'cell')} for this rule",
                "use a smaller grid" if most else "use a rule with fewer colors or sites",
            )
        return self._from_solver(self._cells, limit, seconds)

    def _from_solver(self, cells: Array, limit: int, seconds: float) -> Iterator[str]:
        """Yield the solver's grids, each once a plain step has confirmed it."""
        rule, edge, found = map_of(self.grid.rule), self.grid.edge, 0
        sides, deadline = "torus" if edge is None else "fixed", time.monotonic() + seconds

        def pause() -> None:
            """Show that the search goes on, or end it."""
            advance(0)
            if time.monotonic() > deadline:
                which = f"more than {counted(found, 'preimage')}" if found else "a preimage"
                raise OutOfReachError(
                    f"the solver gave up after {seconds:g} s, so it is not known whether that grid "
                    f"has {which}",
                    Phrase("allow more time with {timeout}"),
                )

        with progress("solving", None) as advance:
            for grid in islice(predecessors(rule, cells, edge, pause), limit):
                after = step(rule, Frame(grid, background=edge or 0), (sides, sides))
                if not np.array_equal(after.cells, cells):
                    raise CarulesError(
                        "a preimage from the solver failed its check, which is a fault of carules",
                        "please report it",
                    )
                found, paused = found + 1, time.monotonic()
                yield self.grid.text(grid)
                deadline += time.monotonic() - paused  # the reader's time does not count
        if found == limit:
            log.info(Phrase("that grid may have more preimages; a greater {limit} asks for them"))
        elif found:
            log.info("it is proven that there is no other preimage")

    @property
    def _suits_solver(self) -> bool:
        """Whether the formula for this grid is within the limit."""
        clauses = clauses_per_cell(map_of(self.grid.rule)) * self.grid.height * self.grid.width
        return clauses <= limits.SOLVER_CLAUSES

    @property
    def _cells(self) -> Array:
        """The given cells, in the middle of the grid that the rule names if it has one."""
        return centered(self._given, (self.grid.height, self.grid.width), self._background)


def _has_few_paths(grid: SmallGrid) -> bool:
    """Whether a grid is within the limits for counting preimages."""
    ends = grid.outputs // grid.colors if grid.edge is None else 1
    return grid.length <= limits.STRIP_LENGTH and grid.outputs * ends <= limits.STRIP_PATHS
