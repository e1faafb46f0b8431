"""One step of a planar rule as clauses.

Each cell's color is a `Number`. The weighted colors of its neighbors are added two at a time, first
along each row, so that nearby cells share some sums. Clauses then forbid the cases, each an own
color with a sum of the neighbors, that would give the wrong color.
"""

import math
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise, product
from typing import NamedTuple

import numpy as np

from carules.plane.maps import CENTER, Map, Offset
from carules.plane.sat.formula import FALSE, TRUE, Formula


class Number(NamedTuple):
    """An unknown among some rising values. The literal `at_least[k]` means `values[k]` or more.

    The first literal is always true, and one more at the end is always false.
    """

    values: tuple[int, ...]
    at_least: tuple[int, ...]

    def outside(self, first: int, last: int) -> tuple[int, int]:
        """Two literals that are both false just if it is from `values[first]` to `values[last]`."""
        return -self.at_least[first], self.at_least[last + 1]

    def value(self, formula: Formula) -> int:
        """The value that it has in the formula's last solution."""
        return self.values[sum(map(formula.holds, self.at_least)) - 1]


def constant(value: int) -> Number:
    """The number that can have only this value."""
    return Number((value,), (TRUE, FALSE))


def unknown(formula: Formula, values: tuple[int, ...]) -> Number:
    """A new number that can have any of these rising values."""
    literals = [formula.variable() for _ in values[1:]]
    for lower, higher in pairwise(literals):
        formula.add((lower, -higher))
    return Number(values, (TRUE, *literals, FALSE))


class Step:
    """The clauses for one step of a rule, from a grid in which `cell` gives each place's color.

    All sums from `ceiling` on count as that one, which saves clauses if the rule treats them alike.
    """

    def __init__(
        self, formula: Formula, rule: Map, cell: Callable[[Offset], Number], ceiling: int
    ) -> None:
        self._formula, self._rule, self._cell, self._ceiling = formula, rule, cell, ceiling
        self._rows = _rows_of_neighbors(rule)
        self._own_weight = _own_weight(rule)
        self._sums: dict[tuple[Number, Number], Number] = {}
        self._is_one: dict[Number, Number] = {}
        self._wrong: dict[tuple[tuple[int, ...], int, int], list[tuple[int, int]]] = {}

    def require(self, place: Offset, color: int) -> None:
        """Require that the cell at this place has a color after the step."""
        cell, total = self._cell(place), self._neighbors(place)
        for k, own in enumerate(cell.values):
            if (key := (total.values, own, color)) not in self._wrong:
                self._wrong[key] = list(self._wrong_runs(*key))
            for first, last in self._wrong[key]:
                self._formula.add((*cell.outside(k, k), *total.outside(first, last)))

    def require_dead(self, place: Offset, outputs: list[int]) -> None:
        """Require that a cell is dead after the step, if the rule's outputs are these literals."""
        cell, total = self._cell(place), self._neighbors(place)
        for (k, own), (n, value) in product(enumerate(cell.values), enumerate(total.values)):
            is_live = outputs[value + self._own_weight * own]
            self._formula.add((*cell.outside(k, k), *total.outside(n, n), -is_live))

    def _wrong_runs(self, sums: tuple[int, ...], own: int, color: int) -> Iterator[tuple[int, int]]:
        """The first and last index of each run of sums with which `own` does not become `color`."""
        rule = self._rule
        counted = own == 1 if rule.decays else own
        colors = rule.lookup.take(np.add(sums, self._own_weight * counted))
        if rule.decays:
            colors = rule.decayed(colors, np.full_like(colors, own))
        ends = np.flatnonzero(np.diff(colors != color, prepend=False, append=False))
        return zip(ends[::2].tolist(), (ends[1::2] - 1).tolist(), strict=True)

    def _neighbors(self, place: Offset) -> Number:
        """The weighted sum of a cell's neighbors."""
        y, x = place
        return self._total(
            [
                self._total([self._weighted((y + down, x + right), w) for (down, right), w in row])
                for row in self._rows
            ]
        )

    def _weighted(self, place: Offset, weight: int) -> Number:
        """What a cell adds to a sum. In a Generations rule only color 1 counts."""
        cell = self._cell(place)
        if self._rule.decays and len(cell.values) == 1:
            cell = constant(int(cell.values == (1,)))
        elif self._rule.decays:
            if cell not in self._is_one:
                self._is_one[cell] = is_one = unknown(self._formula, (0, 1))
                self._formula.add((is_one.at_least[1], *cell.outside(1, 1)))
                for is_other in cell.outside(1, 1):
                    self._formula.add((-is_one.at_least[1], -is_other))
            cell = self._is_one[cell]
        return Number(tuple(weight * color for color in cell.values), cell.at_least)

    def _total(self, terms: list[Number]) -> Number:
        """The sum of some numbers."""
        if len(terms) < 2:
            return terms[0] if terms else constant(0)
        pair = self._total(terms[: len(terms) // 2]), self._total(terms[len(terms) // 2 :])
        if pair not in self._sums:
            self._sums[pair] = self._sum(*pair)
        return self._sums[pair]

    def _sum(self, a: Number, b: Number) -> Number:
        """A new number that is bound from below and from above to be the sum of two."""
        for fixed, other in ((a, b), (b, a)):
            if len(fixed.values) == 1:
                return Number(tuple(fixed.values[0] + v for v in other.values), other.at_least)
        sums = [[min(x + y, self._ceiling) for y in b.values] for x in a.values]
        total = unknown(self._formula, tuple(sorted({value for row in sums for value in row})))
        places = {value: n for n, value in enumerate(total.values)}
        for i, j in product(range(len(a.values)), range(len(b.values))):
            value, n = sums[i][j], places[sums[i][j]]
            if not ((i and sums[i - 1][j] == value) or (j and sums[i][j - 1] == value)):
                self._formula.add((-a.at_least[i], -b.at_least[j], total.at_least[n]))
            self._formula.add((a.at_least[i + 1], b.at_least[j + 1], -total.at_least[n + 1]))
        return total


def ceiling_of(rule: Map) -> int:
    """The least sum of the neighbors from which on a greater sum changes no output."""
    own, colors = _own_weight(rule), rule.live_rule.colors
    sums = np.arange(len(rule.outputs) - own * (colors - 1))
    outputs = rule.lookup.take(sums + own * np.arange(colors)[:, None])
    return int(np.max(sums[1:][np.diff(outputs).any(axis=0)], initial=0))


def _own_weight(rule: Map) -> int:
    """The weight of a cell's own color in its sum."""
    return dict(zip(rule.offsets, rule.weights, strict=True)).get(CENTER, 0)


def _rows_of_neighbors(rule: Map) -> list[list[tuple[Offset, int]]]:
    """The offset and the weight of each neighbor that counts, row by row."""
    sites = zip(rule.offsets, rule.weights, strict=True)
    counting = [(offset, weight) for offset, weight in sites if weight and offset != CENTER]
    return [list(row) for _, row in groupby(counting, lambda site: site[0][0])]


class _Cost(NamedTuple):
    """Upper bounds on the values of a sum, and on the clauses that it needs."""

    values: int
    greatest: int
    unit: int  # it divides every value
    clauses: int


def clauses_per_cell(rule: Map) -> int:
    """An upper bound on the clauses that `Step.require` adds for each cell of a grid."""

    def cost(terms: list[_Cost]) -> _Cost:
        """The bounds for the sum of these terms, added as `Step` does."""
        if len(terms) < 2:
            return terms[0] if terms else _Cost(1, 0, 1, 0)
        a, b = cost(terms[: len(terms) // 2]), cost(terms[len(terms) // 2 :])
        pairs, greatest, unit = (
            a.values * b.values,
            a.greatest + b.greatest,
            math.gcd(a.unit, b.unit),
        )
        values = min(pairs, greatest // unit + 1)
        return _Cost(values, greatest, unit, a.clauses + b.clauses + 2 * pairs + values)

    p = rule.live_rule.colors
    rows = _rows_of_neighbors(rule)
    total = cost([cost([_Cost(p, w * (p - 1), w, 0) for _, w in row]) for row in rows])
    return total.clauses + rule.colors * (total.values // 2 + 3)
