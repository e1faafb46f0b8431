"""The search for a spaceship row by row, in a lane that `plane/lanes.py` describes.

A **state** is the last rows of the sequence, as many as can bind a new row. The search starts from
the empty state, and has a ship when it is back there. Each node of its tree holds one row, so a
state is a node with its nearest ancestors. No state is extended twice, so the search ends, and it
has then proven that the lane holds no ship.

The lightest state is extended first, where a newer row counts more. That changes nothing in a
proof, but finds the end of a ship much sooner than going by length does.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from carules.plane.compiled.next_rows import (
    ALL_EDGES,
    BEGUN,
    EVEN_AXIS,
    ODD_AXIS,
    WITH_CELL,
    KnownRows,
    begin_rows,
    edge_tables,
    finish_row,
    first_edges,
    mark_inside,
)
from carules.plane.compiled.words import ONE, ZERO, Bits
from carules.plane.courses import Course
from carules.plane.lanes import (
    AHEAD,
    EARLIER_MIDDLE,
    EARLIER_TOP,
    MARGIN,
    MIDDLE,
    RESULT,
    TOP,
    Lane,
    Symmetry,
)
from carules.support.compiling import compiled, inlined, inner, leading_zeros, ones, trailing_zeros
from carules.theory.tables import Array

# `next` links the nodes that wait with one weight, and `turn` is the next row's index in the plan.
_NODE = np.dtype([("row", Bits), ("parent", np.int32), ("next", np.int32), ("turn", np.uint8)])
_BACK, _SHIFT, _IS_FLIPPED = range(3)  # the fields of a source in a plan
_CELL, _COPY_BACK, _COLUMN = range(3)  # those of a copy
_COLUMNS, _NODES, _LIGHTEST = range(3)  # the counters, which let a search go on after a pause
_EXHAUSTED, _FULL, _PAUSED = -1, -2, -3  # the ways to end without the last node of a ship
_WEIGHTS, _NO_NODE = 1_024, -1
_STATES_AT_ONCE = 200_000  # they take a few hundredths of a second at short periods
_MOST_TURNS = 256
_AXES = {Symmetry.ODD_MIRROR: ODD_AXIS, Symmetry.EVEN_MIRROR: EVEN_AXIS}


class Weighing(IntEnum):
    """What makes a row heavy. The first finds the most ships, and each other finds some more."""

    CELLS = 0  # its live cells
    CHANGES = 1  # its changes of color, so that a solid row is light
    REACH = 2  # the columns up to its last live cell


class Outcome(NamedTuple):
    """The greatest width at which a lane has no ship, and the cells of a wider one or None."""

    exhausted: int
    cells: Array | None


class RowSearch:
    """The memory for searches that each give up after at most `most` states."""

    def __init__(self, most: int, weighing: Weighing = Weighing.CELLS) -> None:
        size, self._weighing = most + _MOST_TURNS, weighing
        self._nodes, self._seen = np.empty(size, _NODE), np.empty(size + 1, np.int32)
        self._waiting = np.empty(_WEIGHTS, np.int32)

    def widen(
        self, course: Course, lane: Lane, widths: range, most: int, pause: Callable[[], None]
    ) -> Outcome:
        """Search a lane at each width in turn, until one has a ship or needs over `most` states.

        The widths must not be empty. `pause` is called between parts of the work.
        """
        tables, plan = edge_tables(course.outputs), lane.plan
        low = MARGIN - lane.is_diagonal if lane.is_halved else 0
        axis = ALL_EDGES if lane.is_diagonal else _AXES.get(lane.symmetry, ALL_EDGES)
        first, step = lane.columns(widths[0]), 1 if lane.is_halved else widths.step
        size = most + len(plan.parities)  # the empty states do not count
        memory = self._nodes[:size], self._seen[: size + 1], self._waiting
        counters = np.array([first, 0, 0])
        widest, weighing = lane.columns(widths[-1]), self._weighing.value
        node = _PAUSED
        while node == _PAUSED:
            pause()
            node = _widen(tables, *plan, low, axis, step, widest, weighing, *memory, counters)
        columns = int(counters[_COLUMNS])
        exhausted = max(0, widths[0] + ((columns - first) // step - 1) * widths.step)
        if node < 0:
            return Outcome(exhausted, None)
        rows = []
        while node >= len(plan.parities):
            rows.append(int(self._nodes["row"][node]))
            node = int(self._nodes["parent"][node])
        return Outcome(exhausted, course.turn_back.cells(lane.pattern(node, rows[::-1], columns)))


@compiled
def _widen(
    tables: Array,
    sources: Array,
    copies: Array,
    parities: Array,
    low: int,
    axis: Bits,
    step: int,
    widest: int,
    weighing: int,
    nodes: Array,
    seen: Array,
    waiting: Array,
    counters: Array,
) -> int:
    """Search with ever more columns, and return the last node of a ship or the way that it ended.

    In half of a lane, `low` is the bit of the first column that is bound, which allows only the
    edges `axis`. In a whole lane it is 0.
    """
    turns = len(parities)
    state = np.zeros(max(sources[:, :, _BACK].max(), copies[:, :, _COPY_BACK].max()) + 1, Bits)
    inside, viable, begun = np.zeros((turns, 64), Bits), np.zeros(64, Bits), np.zeros(72, BEGUN)
    while counters[_COLUMNS] <= widest:
        columns = counters[_COLUMNS]
        lane = ((ONE << Bits(columns)) - ONE) << Bits(MARGIN)
        beyond_the_axis = (ONE << Bits(MARGIN + 1)) - ONE if low else ZERO
        for turn in range(turns):
            ahead = _shifted(lane, sources[turn, AHEAD, _SHIFT])
            mark_inside(inside[turn], lane | beyond_the_axis, ahead | beyond_the_axis)
        if not counters[_NODES]:
            _start(nodes, seen, waiting, counters, turns)
        for _ in range(_STATES_AT_ONCE):
            node = _take_lightest(nodes, waiting, counters)
            if node == _NO_NODE:
                break
            turn = nodes[node]["turn"]
            _read_state(nodes, node, state)
            known = _known_rows(state, sources[turn], columns)
            used = lane | known.top | known.middle | known.result
            used |= known.earlier_top | known.earlier_middle
            left, right = low or trailing_zeros(used) - 1, 64 - leading_zeros(used)
            edges = first_edges(tables[parities[turn]], known, inside[turn], left, right, viable)
            edges = _with_copies(edges & axis, state, copies[turn])
            if edges and _is_new(nodes, seen, node, state):
                count = begin_rows(begun, edges, left)
                end = _extend(
                    nodes,
                    waiting,
                    counters,
                    node,
                    turns,
                    state,
                    begun,
                    count,
                    viable,
                    right,
                    weighing,
                )
                if end != _EXHAUSTED:
                    return end
        else:
            return _PAUSED
        counters[_COLUMNS], counters[_NODES] = columns + step, 0
    return _EXHAUSTED


@inner
def _start(nodes: Array, seen: Array, waiting: Array, counters: Array, turns: int) -> None:
    """Begin a search with an empty state for each turn of the plan. These are their own parents."""
    for slot in range(len(seen)):
        seen[slot] = _NO_NODE
    for weight in range(_WEIGHTS):
        waiting[weight] = _NO_NODE
    for turn in range(turns):
        _add(nodes, waiting, counters, ZERO, turn, turn, 0)


@inlined
def _add(
    nodes: Array, waiting: Array, counters: Array, row: Bits, parent: int, turn: int, weight: int
) -> None:
    """Make a node, and let it wait with the others of its weight."""
    node, weight = nodes[counters[_NODES]], min(weight, _WEIGHTS - 1)
    node["row"], node["parent"], node["next"], node["turn"] = row, parent, waiting[weight], turn
    waiting[weight] = counters[_NODES]
    counters[_NODES] += 1
    counters[_LIGHTEST] = min(counters[_LIGHTEST], weight)


@inlined
def _take_lightest(nodes: Array, waiting: Array, counters: Array) -> int:
    """Take a node of the lowest weight from those that wait, or return `_NO_NODE`."""
    for weight in range(counters[_LIGHTEST], _WEIGHTS):
        if waiting[weight] != _NO_NODE:
            node: int = waiting[weight]
            waiting[weight], counters[_LIGHTEST] = nodes[node]["next"], weight
            return node
    return _NO_NODE


@inlined
def _read_state(nodes: Array, node: int, state: Array) -> None:
    """Fill `state[back]` with the row that stands so far before a new one."""
    for back in range(1, len(state)):
        state[back], node = nodes[node]["row"], nodes[node]["parent"]


@inlined
def _known_rows(state: Array, sources: Array, columns: int) -> KnownRows:
    """The earlier rows that restrict the next row, each moved into line with it."""
    looks_ahead = sources[EARLIER_MIDDLE, _BACK] > 0
    return KnownRows(
        _in_line(state, sources, TOP, columns),
        _in_line(state, sources, MIDDLE, columns),
        _in_line(state, sources, RESULT, columns),
        _in_line(state, sources, EARLIER_TOP, columns) if looks_ahead else ZERO,
        _in_line(state, sources, EARLIER_MIDDLE, columns) if looks_ahead else ZERO,
        looks_ahead,
    )


@inlined
def _in_line(state: Array, sources: Array, which: int, columns: int) -> Bits:
    """One row of a state, flipped and shifted so that it is in line with the next row."""
    row = state[sources[which, _BACK]]
    if sources[which, _IS_FLIPPED]:
        rest, row = row, ZERO
        while rest:
            row |= ONE << Bits(2 * MARGIN + columns - 1 - trailing_zeros(rest))
            rest &= rest - ONE
    return _shifted(row, sources[which, _SHIFT])


@inlined
def _shifted(row: Bits, right: int) -> Bits:
    """A row moved to the right, or to the left by a negative number of cells."""
    return row << Bits(right) if right >= 0 else row >> Bits(-right)


@inlined
def _with_copies(edges: Bits, state: Array, copies: Array) -> Bits:
    """Those of the first column's edges in which each copied cell has its color."""
    for n in range(len(copies) if edges else 0):
        if copies[n, _COPY_BACK]:
            is_live = state[copies[n, _COPY_BACK]] >> Bits(MARGIN + copies[n, _COLUMN]) & ONE
            edges &= WITH_CELL[copies[n, _CELL]] if is_live else ~WITH_CELL[copies[n, _CELL]]
    return edges


@inlined
def _is_new(nodes: Array, seen: Array, node: int, state: Array) -> bool:
    """Whether no earlier node had this state. If so, the node joins the hash table `seen`."""
    key = Bits(nodes[node]["turn"])
    for back in range(1, len(state)):
        key = (key ^ key >> Bits(32) ^ state[back]) * Bits(0x9E3779B97F4A7C15)
    slot = np.int64((key >> Bits(32)) * Bits(len(seen)) >> Bits(32))
    while seen[slot] != _NO_NODE:
        other, back = seen[slot], 1
        if nodes[other]["turn"] == nodes[node]["turn"]:
            while back < len(state) and nodes[other]["row"] == state[back]:
                other, back = nodes[other]["parent"], back + 1
        if back == len(state):
            return False
        slot = slot + 1 if slot + 1 < len(seen) else np.int64(0)
    seen[slot] = node
    return True


@inlined
def _extend(
    nodes: Array,
    waiting: Array,
    counters: Array,
    node: int,
    turns: int,
    state: Array,
    begun: Array,
    count: int,
    viable: Array,
    right: int,
    weighing: int,
) -> int:
    """Give a node a child for each row that is begun, and return `_EXHAUSTED` after the last.

    It returns the node if an empty row completes a ship, and `_FULL` if there is no room.
    """
    depth, weight, live = len(state) - 1, 0, ZERO
    for back in range(1, depth):
        weight += (depth - back) * _weight(state[back], weighing)
        live |= state[back]
    turn = (nodes[node]["turn"] + 1) % turns
    while count:
        row, count = finish_row(begun, count, viable, right)
        if row or live:
            if counters[_NODES] == len(nodes):
                return _FULL
            total = weight + depth * _weight(row, weighing)
            _add(nodes, waiting, counters, row, node, turn, total)
        elif node >= turns:
            return node
    return _EXHAUSTED


@inlined
def _weight(row: Bits, weighing: int) -> int:
    """The weight of one row, by the `Weighing` that has this value."""
    if weighing == Weighing.CHANGES.value:
        return ones((row ^ row >> ONE) >> Bits(MARGIN))
    if weighing == Weighing.REACH.value:
        return 64 - leading_zeros(row >> Bits(MARGIN))
    return ones(row)
