"""Spaceships, by plain simulation: finite patterns that come back as themselves, moved.

On its way a pattern meets some of its rule's cases, and it flies alike in just the rules that agree
on those. x grows to the right and y downward.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from carules import limits
from carules.errors import CarulesError, OutOfReachError, counted
from carules.plane import hensel, symmetry
from carules.plane.forms import canonical, kind_of, space_of
from carules.plane.maps import CENTER, Map, code_of
from carules.plane.stepping import ENDLESS, Frame, blocks, frames, sites_of, trimmed
from carules.theory.tables import Array

_own_motions = lru_cache(maxsize=16)(symmetry.own_motions)


class NoReturnError(CarulesError):
    """The pattern was not seen to come back."""


class ShipKind(NamedTuple):
    """A spaceship's period, and its displacement up to the rule's symmetries."""

    period: int
    dx: int
    dy: int

    def speed(self, neighborhood: str | None) -> float:
        """The cells that it moves in a step, where any adjacent cell of its lattice is one away."""
        across = abs(self.dx - self.dy) if neighborhood == "hexagonal" else 0
        return max(abs(self.dx), abs(self.dy), across) / self.period


@dataclass(frozen=True, eq=False)
class Ship:
    """A finite pattern that returns after `period` steps, moved by (dx, dy).

    An oscillator has (0, 0).
    """

    rule: Map
    period: int
    dx: int
    dy: int
    cells: Array
    met: Array  # for each of the rule's outputs, whether it matters
    lightest: tuple[Array, ...]  # its phases with the fewest cells

    @property
    def kind(self) -> ShipKind:
        """Its period and displacement."""
        return ShipKind(self.period, self.dx, self.dy)

    @property
    def population(self) -> int:
        """The number of cells that are not 0, in the phase `cells`."""
        return int(np.count_nonzero(self.cells))

    @property
    def speed(self) -> float:
        """The cells that it moves in a step."""
        return self.kind.speed(self.rule.neighborhood)

    @cached_property
    def bounds(self) -> tuple[Map, Map]:
        """The least and the greatest rule in which the pattern runs as it does in its own.

        They have the lowest and the highest color for each output that the pattern never uses.
        """
        least, greatest = (
            replace(self.rule, outputs=tuple(np.where(self.met, self.rule.outputs, a).tolist()))
            for a in (0, self.rule.live_rule.colors - 1)
        )
        if space_of(self.rule):  # canonical already, and a hunt has many
            return least, greatest
        return canonical(least), canonical(greatest)

    def codes(self) -> Array:
        """The codes of all rules between the `bounds`.

        The ship's rule must be outer-totalistic with two colors.
        """
        return np.array(codes_between(*map(code_of, self.bounds)))

    def usual(self) -> "Ship":
        """The ship in its canonical form, in which equal ships can be recognized.

        That is a phase with the fewest cells, turned by a symmetry of the rule to move as far
        right, and then down, as it can.
        """
        dx, dy, motions = heading(self.rule, self.dx, self.dy)
        forms = (motion.cells(cells) for motion in motions for cells in self.lightest)
        cells = max(forms, key=lambda c: (-c.size, c.shape, c[::-1].tobytes()))
        met = self.met
        if not space_of(self.rule) and kind_of(self.rule.live_rule) != "isotropic":
            met = fly(self.rule, cells, self.period).met  # turned, it meets other cases
        return replace(self, dx=dx, dy=dy, cells=cells, met=met, lightest=(cells,))


def codes_between(least: int, greatest: int) -> list[int]:
    """The codes that have all bits of `least`, and only bits of `greatest`."""
    codes, free = [least], greatest & ~least
    while free:
        bit = free & -free
        codes, free = codes + [code + bit for code in codes], free - bit
    return codes


class Heading(NamedTuple):
    """The standard form of a displacement under a rule's symmetries."""

    dx: int
    dy: int
    motions: list[symmetry.Motion]  # the symmetries that take the displacement to this form

    @property
    def displacement(self) -> tuple[int, int]:
        """How far it moves in one period: cells to the right, and cells down."""
        return self.dx, self.dy


def motions_of(rule: Map) -> list[symmetry.Motion]:
    """The motions of its lattice that leave a canonical rule as it is."""
    return symmetry.motions(rule) if space_of(rule) else _own_motions(rule)


def heading(rule: Map, dx: int, dy: int) -> Heading:
    """The image of a displacement under the rule's symmetries with the largest dx, and then dy."""
    motions = motions_of(rule)
    moves = [motion.offset((dy, dx))[::-1] for motion in motions]
    best = max(moves)
    return Heading(*best, [m for m, move in zip(motions, moves, strict=True) if move == best])


def fly(
    rule: Map,
    cells: Array,
    most: int = limits.GLIDER_STEPS,
    advance: Callable[[float], None] = lambda _: None,
) -> Ship:
    """Run a pattern in a canonical rule until it comes back, and return it as a `Ship`.

    It raises `NoReturnError` if the pattern dies, enters a cycle without its first phase, grows too
    large, or is not back within `most` steps.
    """
    first = trimmed(Frame(cells))._replace(top=0, left=0)
    met, lightest = np.zeros(len(rule.outputs), bool), [first]
    seen: dict[int, int] = {}
    for t, frame in enumerate(_frames(rule, first, most)):
        if not frame.population:
            raise NoReturnError(f"it is gone after {counted(t, 'step')}" if t else "it is empty")
        if t and not frame.background and np.array_equal(frame.cells, first.cells):
            phases = tuple(phase.cells for phase in lightest)
            return Ship(rule, t, frame.left, frame.top, first.cells, _whole(rule, met), phases)
        if (shape := hash((frame.background, frame.cells.shape, frame.cells.tobytes()))) in seen:
            raise NoReturnError(
                f"after {counted(seen[shape], 'step')} it is another pattern, "
                f"of period {t - seen[shape]:,}"
            )
        seen[shape] = t
        advance(t)
        met[_cases(rule, frame)] = True
        if t and not frame.background and frame.population <= lightest[0].population:
            lightest = [frame, *(f for f in lightest if f.population == frame.population)]
    raise NoReturnError(f"it is not back after {counted(most, 'step')}")


def _frames(rule: Map, first: Frame, most: int) -> Iterator[Frame]:
    """Yield a run on the endless plane, and raise `NoReturnError` if it becomes too costly."""
    steps = -1
    try:
        for frame in frames(rule, first, ENDLESS, most, limits.SPACESHIP_WORK):
            steps += 1
            yield frame
    except OutOfReachError:
        raise NoReturnError(
            f"it is not back after {counted(steps, 'step')}, and too large to run further"
        ) from None


def _cases(rule: Map, frame: Frame) -> Array:
    """The weighted sums that decide some cell in the next step, that of the background included."""
    sites = sites_of(rule, frame, ENDLESS)
    found = [rule.totals([np.full(1, frame.background, frame.cells.dtype)] * len(sites))]
    for block in blocks(sites[0].shape):
        totals = rule.totals([site[block] for site in sites])
        if rule.decays:
            totals = totals[sites[rule.offsets.index(CENTER)][block] < 2]
        found.append(np.flatnonzero(np.bincount(totals.ravel())))
    return np.concatenate(found, dtype=int)


def _whole(rule: Map, met: Array) -> Array:
    """Complete the mask `met` of the outputs that a pattern uses, in place, and return it.

    In an isotropic rule, a configuration counts together with all its rotations and mirrors.
    """
    if kind_of(rule.live_rule) == "isotropic":
        for letters in hensel.arrangements().values():
            for numbers in letters.values():
                for case in (np.array(numbers), np.add(numbers, hensel.CENTER_BIT)):
                    met[case] = met[case].any()
    return met
