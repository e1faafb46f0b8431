"""Listing the rows that can come next in a search row by row.

A new row is sought together with the row ahead: some row of the phase before that helps to give it.
An **edge** is three adjacent cells of each, as a number of six bits. The new row has the upper
three, and the left cell is the lowest. So a set of edges is one word, with a byte for each three
cells of the new row. Each column allows such a set, and a row is a path through the columns, in
which two edges agree on the cells that they share.

A first pass, from right to left, keeps the edges that lead to the right end. The second pass then
lists the rows from left to right, and meets no dead end.
"""

from typing import NamedTuple

import numpy as np

from carules.plane.compiled.words import ONE, ZERO, Bits
from carules.support.compiling import compiled, inlined
from carules.theory.tables import Array

ALL_EDGES = ~ZERO
_EDGES = np.arange(64)
_NEW, _AHEAD = _EDGES >> 3, _EDGES & 7
_LOOKING = 128  # where the edges for the row ahead start, in a row of `edge_tables`
_BYTE, _THREE_CELLS = Bits(0xFF), Bits(7)


def _as_word(is_member: Array) -> Bits:
    """The word with a bit for each true value."""
    return Bits(sum(1 << place for place in np.flatnonzero(is_member).tolist()))


WITH_CELL = np.array([_as_word(_EDGES >> cell & 1) for cell in range(6)])  # edges in which it lives
ODD_AXIS = ~(WITH_CELL[0] ^ WITH_CELL[2] | WITH_CELL[3] ^ WITH_CELL[5])  # left equals right
EVEN_AXIS = ~(WITH_CELL[0] ^ WITH_CELL[1] | WITH_CELL[3] ^ WITH_CELL[4])  # left equals middle
# For a set of the ways to go on, the edges that end so and have a dead middle cell in the new row.
_LEADING_TO = np.array(
    [_as_word(ways >> (_NEW & 4 | _AHEAD >> 1) & 1 & ~_NEW >> 1) for ways in range(256)]
)
# For a set of three cells of the row ahead, the set of three cells that can follow them.
_FOLLOWING = np.array([_as_word(cells >> 2 * (_AHEAD[:8] & 3) & 3) for cells in range(256)])


class KnownRows(NamedTuple):
    """The rows that bind a new row, in line with it. `plane/lanes.py` describes them."""

    top: Bits
    middle: Bits
    result: Bits
    earlier_top: Bits
    earlier_middle: Bits
    looks_ahead: bool  # whether the last two are known


@compiled
def edge_tables(outputs: Array) -> Array:
    """For even and odd phases, the edges that a column allows, from a course's `outputs`.

    The index is 64·result + 8·top + middle, or `_LOOKING` + 8·earlier top + earlier middle.
    """
    tables = np.zeros((2, _LOOKING + 64), Bits)
    for parity in range(2):
        for above in range(64):
            for below in range(8):
                color = outputs[parity, 8 * above + below]
                tables[parity, 64 * color + above] |= _BYTE << Bits(8 * below)
                giving = WITH_CELL[4] if color else ~WITH_CELL[4]
                having = Bits(0x0101010101010101) << Bits(below)
                tables[1 - parity, _LOOKING + above] |= giving & having
    return tables


@inlined
def mark_inside(inside: Array, new: Bits, ahead: Bits) -> None:
    """Give each column the edges whose live cells lie within these masks for the two rows."""
    for bit in range(1, 63):
        inside[bit] = ALL_EDGES
        for cell in range(3):
            if not ahead >> Bits(bit - 1 + cell) & ONE:
                inside[bit] &= ~WITH_CELL[cell]
            if not new >> Bits(bit - 1 + cell) & ONE:
                inside[bit] &= ~WITH_CELL[3 + cell]


@inlined
def first_edges(
    table: Array, known: KnownRows, inside: Array, low: int, high: int, viable: Array
) -> Bits:
    """Fill `viable` with each column's edges that lead to the right end, and return those of `low`.

    The columns are the bits from `low` to `high`. It stops early if a column has no such edge.
    """
    edges = ALL_EDGES
    for bit in range(high, low - 1, -1):
        left = Bits(bit - 1)
        result = known.result >> Bits(bit) & ONE
        edges &= inside[bit] & table[result << Bits(6) | _six(known.top, known.middle, left)]
        if known.looks_ahead:
            edges &= table[Bits(_LOOKING) | _six(known.earlier_top, known.earlier_middle, left)]
        if not edges:
            return ZERO
        viable[bit] = edges
        ways = edges | edges >> Bits(32)  # forget the right cell of the new row,
        ways = (ways | ways >> Bits(4)) & Bits(0x0F0F0F0F)  # and that of the row ahead
        ways |= ways >> Bits(12)
        edges = _LEADING_TO[ways & _BYTE] | _LEADING_TO[ways >> Bits(8) & _BYTE] << Bits(16)
    return Bits(viable[low])


@inlined
def _six(upper: Bits, lower: Bits, left: Bits) -> Bits:
    """Three cells of each of two rows, from the bit `left` on, as one number."""
    return Bits((upper >> left & _THREE_CELLS) << Bits(3) | lower >> left & _THREE_CELLS)


# A row that is begun: its cells, the choices for the row ahead, and the column of its last edge.
BEGUN = np.dtype([("row", Bits), ("ahead", Bits), ("bit", np.int64)])


@inlined
def begin_rows(begun: Array, edges: Bits, low: int) -> int:
    """Fill `begun` with the rows that start with these edges in column `low`, and count them."""
    count = 0
    for cells in range(8):
        ahead = edges >> Bits(8 * cells) & _BYTE
        if ahead:
            begun[count]["row"], begun[count]["ahead"] = Bits(cells) << Bits(low - 1), ahead
            begun[count]["bit"] = low
            count += 1
    return count


@inlined
def finish_row(begun: Array, count: int, viable: Array, high: int) -> tuple[Bits, int]:
    """Take the last of the `count` begun rows and finish it. Return it, and the new count.

    Where a cell can be dead or live, it is made dead, and the other choice joins the begun rows.
    """
    count -= 1
    row, ahead = begun[count]["row"], begun[count]["ahead"]
    for bit in range(begun[count]["bit"] + 1, high):
        edges = viable[bit] >> ((row >> Bits(bit - 1) & Bits(3)) << Bits(3))
        dead, live = edges & _FOLLOWING[ahead], edges >> Bits(32) & _FOLLOWING[ahead]
        if dead and live:
            begun[count]["row"], begun[count]["ahead"] = row | ONE << Bits(bit + 1), live
            begun[count]["bit"] = bit
            count += 1
        ahead = dead if dead else live
        row |= Bits(dead == 0) << Bits(bit + 1)
    return row, count
