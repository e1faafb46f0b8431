"""A planar rule on a small grid, as a one-dimensional rule on the grid's columns or rows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from carules import limits
from carules.errors import CarulesError
from carules.messages import Text
from carules.notation.rows import checked_background
from carules.plane import strips
from carules.plane.maps import Map
from carules.properties.batch import word_text
from carules.rule2d import Rule2D, grid_of, map_of
from carules.support.arguments import one_of
from carules.theory.tables import Array


def planar_edge(rule: Rule2D, boundary: str, background: int) -> int | None:
    """The color beyond fixed edges, or None for a torus."""
    boundary = one_of("boundary", boundary, ("torus", "ring", "fixed"))
    background, grid = checked_background(background, rule.colors), grid_of(rule)
    if boundary == "fixed" or (boundary == "ring" and grid and grid.boundary == "fixed"):
        return background
    return None


@dataclass(frozen=True)
class SmallGrid:
    """A planar rule on a grid of one size, seen as a rule on a line.

    The line runs along the longer side, so that the table stays small and more grids are rotations
    of one another. Each of its cells is a whole strip across the shorter side. `edge` is the color
    beyond fixed edges, or None for a torus.
    """

    rule: Rule2D
    height: int
    width: int
    edge: int | None

    def __str__(self) -> str:
        edges = "a torus" if self.edge is None else "fixed edges"
        return f"{self.rule} on {self.width} by {self.height} cells, {edges}"

    @property
    def across(self) -> int:
        """The number of cells along the shorter side, which make one cell of the line."""
        return min(self.height, self.width)

    @property
    def length(self) -> int:
        """The number of cells along the longer side, which is the length of the line."""
        return max(self.height, self.width)

    @property
    def colors(self) -> int:
        """The number of colors on the line: one for each way to color a strip."""
        return int(self.rule.colors**self.across)

    @property
    def left(self) -> int:
        """The number of left neighbors on the line, which is the rule's radius along it."""
        return self._along.radii[1]

    @property
    def line_edge(self) -> int | None:
        """The line's color for a strip that is all `edge`, or None for a torus."""
        p = self.rule.colors
        return None if self.edge is None else self.edge * (self.colors - 1) // (p - 1)

    @property
    def outputs(self) -> int:
        """The number of outputs in `table`, found without computing it."""
        return strips.table_size(self._along, self.across)

    @cached_property
    def table(self) -> Array:
        """The table of the rule on the line, shaped (outputs, 1)."""
        return strips.line_table(self._along, self.across, self.edge)

    def as_line(self, grid: Array) -> Array:
        """A grid as a line, with one number for each strip."""
        return strips.as_columns(grid.T if self.height > self.width else grid, self.rule.colors)

    def as_grids(self, lines: Array) -> Array:
        """The grids that lines stand for. It undoes `as_line`."""
        grids = strips.as_grids(lines, self.rule.colors, self.across)
        return grids.swapaxes(-1, -2) if self.height > self.width else grids

    def text(self, grid: Array) -> str:
        """A grid as its rows with slashes between them, such as `010/001/111`."""
        return "/".join(word_text(row, self.rule.colors) for row in grid.tolist())

    def works(self, fits: Callable[["SmallGrid"], bool]) -> bool:
        """Whether this grid is within the limit on tables, and `fits` accepts it."""
        return self.length < 64 and self.outputs <= limits.STRIP_TABLE and fits(self)

    def check(self, fits: Callable[["SmallGrid"], bool], *instead: Text) -> "SmallGrid":
        """This grid, if it `works`.

        Otherwise the error names the largest grids that work, and offers the fixes `instead`.
        """

        def works(height: int, width: int) -> bool:
            """Whether a grid of this size would be accepted."""
            return SmallGrid(self.rule, height, width, self.edge).works(fits)

        if self.works(fits):
            return self
        side = max((n for n in range(1, 12) if works(n, n)), default=0)
        if not side:
            raise CarulesError(f"{self.rule} has too many colors or sites for any grid", *instead)
        longest = max(n for n in range(side, 64) if works(side, n))
        largest = (
            f"{side} by {side}" if longest == side else f"{side} by {side}, or {longest} by {side}"
        )
        raise CarulesError(
            f"a grid of {self.width:,} by {self.height:,} is beyond the limit; the largest that "
            f"works here is {largest}, and narrower ones may be longer",
            *instead,
        )

    @property
    def _along(self) -> Map:
        """The planar rule, transposed if needed so that the line runs from left to right."""
        rule = map_of(self.rule)
        return strips.transposed(rule) if self.height > self.width else rule
