"""The catalog's spaceships, for the three planar spaces."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from carules.catalog.files import FOLDER, read_rows, space_and_code, write_rows
from carules.notation.patterns import rle
from carules.plane.labels import label_of
from carules.plane.maps import space_size
from carules.plane.spaceships import Ship, ShipKind, codes_between
from carules.theory.tables import Array

_FILE = "spaceships"


class CatalogShip(NamedTuple):
    """A spaceship in its usual form, which flies in all rules from `min_rule` to `max_rule`."""

    min_rule: str
    max_rule: str
    period: int
    dx: int
    dy: int
    population: int
    pattern: str

    @classmethod
    def of(cls, ship: Ship) -> "CatalogShip":
        """The entry for a ship that is in its usual form."""
        least, greatest = map(label_of, ship.bounds)
        return cls(least, greatest, *ship.kind, ship.population, rle(ship.cells))

    @property
    def kind(self) -> ShipKind:
        """Its period and displacement."""
        return ShipKind(self.period, self.dx, self.dy)

    @property
    def space(self) -> str:
        """The planar space of its rules."""
        return space_and_code(self.min_rule)[0]

    def codes(self) -> list[int]:
        """The codes of the rules in which it flies."""
        return codes_between(space_and_code(self.min_rule)[1], space_and_code(self.max_rule)[1])


def catalog_ships(folder: Path = FOLDER) -> list[CatalogShip]:
    """All spaceships of a catalog."""
    return list(map(_entry, read_rows(folder, _FILE)))


def ships_of(space: str, code: int) -> list[CatalogShip]:
    """The catalog's smallest ship of each kind for one rule, by period and displacement."""
    smallest: dict[ShipKind, CatalogShip] = {}
    flying = (
        _entry(row)
        for row in read_rows(FOLDER, _FILE)
        if (least := space_and_code(row[0])) == (space, least[1] & code)
        and not code & ~space_and_code(row[1])[1]
    )
    for ship in sorted(flying, key=_rank):
        smallest.setdefault(ship.kind, ship)
    return [smallest[kind] for kind in sorted(smallest)]


def has_a_ship(space: str, ships: Iterable[CatalogShip]) -> Array:
    """For each code of a space, whether one of these ships flies in that rule."""
    found = np.zeros(space_size(space), bool)
    found[[code for ship in ships if ship.space == space for code in ship.codes()]] = True
    return found


def where_smallest(ships: Iterable[CatalogShip]) -> Iterator[tuple[CatalogShip, set[int]]]:
    """Yield each ship with the codes of the rules in which it is the smallest of its kind.

    A ship that is so nowhere is left out.
    """
    taken: dict[tuple[str, ShipKind], set[int]] = defaultdict(set)
    for ship in sorted(ships, key=_rank):
        others = taken[ship.space, ship.kind]
        if codes := set(ship.codes()) - others:
            others |= codes
            yield ship, codes


def add_ships(folder: Path, ships: Iterable[CatalogShip]) -> None:
    """Add ships to a catalog, which keeps only those that are the smallest in some rule."""
    kept = [ship for ship, _ in where_smallest([*catalog_ships(folder), *ships])]
    write_rows(folder, _FILE, CatalogShip._fields, sorted(kept, key=lambda s: (s.space, s)))


def _entry(row: list[str]) -> CatalogShip:
    """The ship on a line of the file."""
    least, greatest, period, dx, dy, population, pattern = row
    return CatalogShip(least, greatest, int(period), int(dx), int(dy), int(population), pattern)


def _rank(ship: CatalogShip) -> tuple[int, int, CatalogShip]:
    """The order of preference: the fewest cells, and then the most rules."""
    return ship.population, len(ship.min_rule) - len(ship.max_rule), ship
