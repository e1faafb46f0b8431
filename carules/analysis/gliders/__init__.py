"""The gliders of one rule of either dimension, with a note on what was searched."""

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, assert_never

from carules.analysis.gliders import line, plane
from carules.analysis.gliders.tries import Rows
from carules.errors import CarulesError
from carules.messages import Phrase
from carules.rule import Rule
from carules.rule2d import AnyRule, Rule2D, parse_any
from carules.support.arguments import checked_seed
from carules.support.frames import Result, frame_of_rows

if TYPE_CHECKING:
    import pandas as pd


class Motion(NamedTuple):
    """The motion that a user asks for, and where to look. All are None for the usual search."""

    period: int | None = None
    shift: int | None = None
    background: Any = None
    dx: int | None = None
    dy: int | None = None
    width: int | None = None


ANY_MOTION = Motion()


def gliders(
    rule: AnyRule | str | int,
    init: Any = None,
    *,
    tries: int | None = None,
    seed: int = 0,
    period: int | None = None,
    shift: int | None = None,
    background: Any = None,
    dx: int | None = None,
    dy: int | None = None,
    width: int | None = None,
) -> "pd.DataFrame":
    """The gliders or spaceships that a search finds, or with `init` the row for that one pattern.

    Each has been verified by a plain run. No list is known to be complete.

    With `period` and `shift`, the search on the line is complete. The result has a narrowest such
    glider on the `background`, or on each usual one. It is empty only if it is proven that there is
    none. A search that gives up raises `OutOfReachError`.

    With `period` and `dx` or `dy`, a planar rule is searched row by row in the same way. An empty
    result then proves only that no such ship fits in `width`, which is 40 by default.

    >>> gliders("life", init="bo$2bo$3o!")[["period", "dx", "dy", "max_rule"]].values.tolist()
    [[4, 1, 1, 'B3678/S0235678']]
    >>> gliders("p2l2r2-20T", period=1, shift=1, background="0")["pattern"].tolist()
    ['(0)1001111011(0)']
    """
    motion = Motion(period, shift, background, dx, dy, width)
    return frame_of_rows(*glider_table(parse_any(rule), init, tries, seed, motion))


def glider_table(
    rule: AnyRule, init: Any, tries: int | None, seed: int, motion: Motion = ANY_MOTION
) -> Result:
    """The column names and the rows that `gliders` returns, for a rule of either dimension."""
    if init is not None and (tries is not None or seed):
        raise CarulesError(
            Phrase("{tries} and {seed} are for a search"), "leave them out with a pattern"
        )
    seed = checked_seed(seed)
    has_motion = any(part is not None for part in motion)
    match rule:
        case Rule():
            search = partial(_line_rows, motion) if has_motion else line.glider_rows
            return Result(list(line.COLUMNS), iter(search(rule, init, tries, seed)))
        case Rule2D():
            find = partial(_planar_rows, motion) if has_motion else plane.ship_rows
            return Result(list(plane.COLUMNS), iter(find(rule, init, tries, seed)))
        case _:
            assert_never(rule)


def _line_rows(motion: Motion, rule: Rule, init: Any, tries: int | None, seed: int) -> Rows:
    """The rows of a complete search for one motion on the line."""
    if (motion.dx, motion.dy, motion.width) != (None, None, None):
        raise CarulesError(
            Phrase("{dx}, {dy} and {width} are for planar rules"),
            Phrase("on the line, give {period} and {shift}"),
        )
    if motion.period is None or motion.shift is None:
        raise CarulesError(
            Phrase("a complete search needs both {period} and {shift}"),
            "the shift is 0 for a glider that stays in place",
        )
    if init is not None or tries is not None:
        raise CarulesError(Phrase("a complete search takes no {init} or {tries}"), "leave that out")
    if seed and motion.background is not None:
        raise CarulesError(Phrase("on a given {background}, {seed} has no effect"), "leave it out")
    return line.complete_rows(rule, motion.period, motion.shift, motion.background, seed)


def _planar_rows(motion: Motion, rule: Rule2D, init: Any, tries: int | None, seed: int) -> Rows:
    """The rows of a search row by row for one motion in the plane."""
    if motion.shift is not None or motion.background is not None:
        raise CarulesError(
            Phrase("{shift} and {background} are for rules on the line"),
            Phrase("in the plane, give {period} and {dx}"),
        )
    if motion.period is None or (motion.dx is None and motion.dy is None):
        raise CarulesError(
            Phrase("a search row by row needs {period}, and {dx} or {dy}"),
            "a speed of c/3 has the period 3 and a dx of 1",
        )
    if init is not None or tries is not None or seed:
        raise CarulesError(
            Phrase("a search row by row takes no {init}, {tries} or {seed}"), "leave that out"
        )
    dx, dy = (0 if cells is None else cells for cells in (motion.dx, motion.dy))
    return plane.rows_for_motion(rule, motion.period, dx, dy, motion.width)
