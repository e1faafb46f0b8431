"""Ever deeper searches in the rules for which the catalog has no spaceship yet.

A **front** is one lane with one way to weigh rows, searched in all such rules that have the lane.
Each round takes the front that paid best in its last round, and triples its **level**. A rule is
likely to have a ship where similar rules have one, and most likely one of the same kind. So its
number of states is the level, times how common such ships are nearby.
"""

import logging
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from carules import limits
from carules.analysis.gliders.row_by_row import verified
from carules.catalog.files import read_effort, record_effort
from carules.catalog.ships import CatalogShip, add_ships, catalog_ships, has_a_ship
from carules.plane import outer
from carules.plane.compiled.row_search import RowSearch, Weighing
from carules.plane.courses import course_of
from carules.plane.maps import of_code, space_size
from carules.plane.usual_lanes import UsualLane, is_fast, usual_lanes
from carules.properties.planar import SpaceBatch
from carules.theory.tables import Array
from carules.workers.pool import Pool, stop_if_unwanted
from carules.workers.progress import progress

log = logging.getLogger("carules")

_FIRST_LEVEL, _RISE, _FEWEST_STATES = 20_000, 3, 4_000
_HOPE_ANYWHERE, _HOPE_FROM_OTHER_KINDS = 0.004, 0.15
_LESS_IF_FAST = 50  # the rules with B3 and no lower count are the ones that others have searched
_IMAGINED_FINDS = 0.5  # so that a front without a find is tried again in the end
_PAY_UNIT = 10**12  # pay is the number of rules to which so many states gave their first ship
_FIRST_PAY = 4_000_000  # what is expected of a new front, times its lane's share


@dataclass
class _Front:
    """A lane and the rules in which it is searched, with the width that each has reached."""

    name: str
    space: str
    usual: UsualLane
    weighing: Weighing
    codes: Array
    worth: float
    level: int
    pay: int
    exhausted: dict[int, int]  # shared by the fronts of a lane


class Deepening:
    """The deeper searches in some planar spaces."""

    def __init__(self, folder: Path, spaces: list[str]) -> None:
        self._folder, self._ships = folder, catalog_ships(folder)
        self._has_any = {space: has_a_ship(space, self._ships) for space in spaces}
        self._fronts = [front for space in spaces for front in _fronts(folder, space)]

    def run(self, pool: Pool, seconds: float) -> None:
        """Run rounds until the time is up, or until every search has reached its limit."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and (
            fronts := [f for f in self._fronts if f.level * _HOPE_ANYWHERE < limits.LANE_STATES]
        ):
            self._run_a_round(max(fronts, key=lambda f: f.pay * f.worth), pool, deadline)

    def _run_a_round(self, front: _Front, pool: Pool, deadline: float) -> None:
        """Search a front at its next level. Its finds are kept even if it is stopped."""
        has_any, level = self._has_any[front.space], front.level * _RISE
        pending, before, found = self._pending(front, level), has_any.sum(), []
        try:
            with progress(front.name, len(pending)) as advance:
                results = pool.map(partial(self._search, front, deadline), pending)
                for count, (_, ships) in enumerate(results, 1):
                    found += ships
                    advance(count)
        finally:
            if found:
                add_ships(self._folder, found)
                self._ships += found
        if time.monotonic() > deadline:
            return
        gained, spent = int(has_any.sum() - before), sum(states for _, states in pending)
        front.level = level
        # The level counts as spent too, so that a front with nothing left to search falls behind.
        front.pay = int((gained + _IMAGINED_FINDS) * _PAY_UNIT / (spent + level))
        record_effort(self._folder, "level", front.name, front.level)
        record_effort(self._folder, "pay", front.name, front.pay)
        if gained:
            log.info("%s at the level %d gave %d more rules a ship", front.name, level, gained)

    def _pending(self, front: _Front, level: int) -> list[tuple[int, int]]:
        """The code and the number of states for each search of a round, the most hopeful first."""
        has_any = self._has_any[front.space]
        alike = (ship for ship in self._ships if ship.kind == front.usual.kind)
        nearby = _nearby(has_a_ship(front.space, alike) + _HOPE_FROM_OTHER_KINDS * has_any)
        states = level * (nearby + _HOPE_ANYWHERE)
        is_due = ~has_any & (states >= _FEWEST_STATES) & (states < _RISE * limits.LANE_STATES)
        codes = sorted(front.codes[is_due[front.codes]].tolist(), key=lambda code: -states[code])
        return [
            (code, min(int(states[code]), limits.LANE_STATES))
            for code in codes
            if front.usual.lane.widths(front.exhausted.get(code, 0), limits.LANE_WIDTH)
        ]

    def _search(self, front: _Front, deadline: float, work: tuple[int, int]) -> list[CatalogShip]:
        """The ship that one search finds, if any. A rule that has one by now is left out."""
        (code, states), (kind, lane, _) = work, front.usual
        if self._has_any[front.space][code] or time.monotonic() > deadline:
            return []
        rule = of_code(front.space, code)
        widths = lane.widths(front.exhausted.get(code, 0), limits.LANE_WIDTH)
        front.exhausted[code], cells = RowSearch(states, front.weighing).widen(
            course_of(rule, kind), lane, widths, states, stop_if_unwanted
        )
        if cells is None:
            return []
        ship = CatalogShip.of(verified(rule, kind, cells))
        self._has_any[front.space][ship.codes()] = True
        return [ship]


def _fronts(folder: Path, space: str) -> Iterator[_Front]:
    """The fronts of a space, each as far as the catalog has taken it."""
    effort = defaultdict(dict, read_effort(folder))
    outputs = SpaceBatch(space, np.arange(space_size(space))).outputs
    may_grow, has_b2 = outer.growth(outputs) == "depends", outputs[2, 0] == 1
    groups = {"B3": may_grow & ~has_b2, "B2": may_grow & has_b2, "B0": outer.is_strobing(outputs)}
    for group, members in groups.items():
        if not len(codes := np.flatnonzero(members)):
            continue
        rule = of_code(space, int(codes[0]))
        worth = 1 / _LESS_IF_FAST if is_fast(rule) else 1
        for usual in usual_lanes(rule):
            period, dx, dy = usual.kind
            lane = f"{space} {group}: ({dx}, {dy})/{period} {usual.lane.symmetry.value}"
            exhausted: dict[int, int] = {}
            for weighing in Weighing:
                name = f"{lane}, by {weighing.name.lower()}"
                level = effort["level"].get(name, _FIRST_LEVEL)
                pay = effort["pay"].get(name, int(_FIRST_PAY * usual.share))
                yield _Front(name, space, usual, weighing, codes, worth, level, pay, exhausted)


def _nearby(values: Array) -> Array:
    """For each rule, the mean of the values of the rules that are one or two changes away."""
    codes, bits = np.arange(len(values)), range(len(values).bit_length() - 1)
    once = np.mean([values[codes ^ 1 << bit] for bit in bits], axis=0)
    twice = np.mean([once[codes ^ 1 << bit] for bit in bits], axis=0)
    return np.asarray((once + twice) / 2)
