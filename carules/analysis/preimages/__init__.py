"""The preimages of a row or a grid."""

import logging
from collections.abc import Iterator
from itertools import islice
from typing import Any, assert_never

from carules import limits
from carules.analysis.preimages import line, plane
from carules.errors import CarulesError
from carules.messages import Phrase
from carules.properties.batch import word_text
from carules.rule import Rule
from carules.rule2d import AnyRule, Rule2D, parse_any
from carules.support.arguments import checked_seconds, whole_number

log = logging.getLogger("carules")
_MOST_LISTED = 10**18


def preimages(
    rule: AnyRule | str | int,
    row: Any,
    *,
    boundary: str = "ring",
    background: int = 0,
    limit: int | None = None,
    timeout: float | None = None,
) -> Iterator[str]:
    """The rows that become this row in one step, in dictionary order and one at a time.

    `boundary` is ring, fixed or open. With `limit`, there are at most so many.

    A planar rule takes a grid, on a torus or between fixed edges. A grid that is too large to count
    needs a `limit`. A SAT solver then finds its preimages in no particular order, and ends early
    only if it has proven that there is no other. After `timeout` seconds, by default 60, it raises
    `OutOfReachError`.

    >>> list(preimages(110, "011110"))
    ['001010']
    """
    if limit is not None:
        limit = min(whole_number("limit", limit, 1), _MOST_LISTED)
    seconds = limits.SOLVER_SECONDS if timeout is None else checked_seconds(timeout)
    if not seconds > 0:  # which is also true of NaN
        raise CarulesError(Phrase("{timeout} must be more than 0 seconds"))
    match found := parse_any(rule):
        case Rule():
            paths = line.paths_to(found, row, boundary, background)
            every: Iterator[str] = (word_text(cells, found.colors) for cells in paths)
        case Rule2D():
            target = plane.Target(found, row, boundary, background)
            if limit and not target.is_countable:
                return target.solved(limit, seconds)
            every = target.listed()
        case _:
            assert_never(found)
    if timeout is not None:
        log.info(Phrase("{timeout} has no effect, as these preimages need no solver"))
    return first_preimages(every, limit) if limit else every


def first_preimages(every: Iterator[str], limit: int) -> Iterator[str]:
    """Yield the first preimages, and then log a note if there are more."""
    yield from islice(every, limit)
    if next(every, None):
        log.info(Phrase("these are the first {}; a greater {limit} gives more", limit))


def count_preimages(
    rule: AnyRule | str | int, row: Any, *, boundary: str = "ring", background: int = 0
) -> int:
    """How many rows or grids become this one in one step, without listing them.

    >>> count_preimages(110, "011110", boundary="open")
    5
    """
    match found := parse_any(rule):
        case Rule():
            return line.paths_to(found, row, boundary, background).count()
        case Rule2D():
            return plane.Target(found, row, boundary, background).paths().count()
        case _:
            assert_never(found)
