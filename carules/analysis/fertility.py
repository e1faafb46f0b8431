"""Eppstein's classification of the rules without B0, from the catalog and the stored ships."""

from collections.abc import Collection

import numpy as np

from carules.catalog import mortality
from carules.catalog.ships import catalog_ships, has_a_ship
from carules.plane import outer
from carules.properties.planar import SpaceBatch

NAMES = ("fertile", "mortal")


def fertile(batch: SpaceBatch, with_own_ships: Collection[str]) -> list[bool | None]:
    """Whether some finite pattern of each rule leaves every box; None if unknown, or with B0.

    `with_own_ships` has the labels of the rules for which a database has a spaceship.
    """
    by_table = outer.fertility(batch.outputs).tolist()
    has_ship = has_a_ship(batch.space, catalog_ships())[batch.codes]
    has_ship |= np.array([label in with_own_ships for label in batch.labels], bool)
    has_ship &= outer.is_quiescent(batch.outputs)
    return [True if ship else known for known, ship in zip(by_table, has_ship, strict=True)]


def mortal(batch: SpaceBatch) -> list[bool | None]:
    """Whether some finite pattern of each rule vanishes; None if unknown, or with B0."""
    pattern = mortality.first_pattern(batch.space, batch.codes, mortality.fading_patterns())
    proof = mortality.first_proof(batch.space, batch.codes, mortality.immortality_proofs())
    cases = [~outer.is_quiescent(batch.outputs), pattern != mortality.NONE, proof != mortality.NONE]
    return list(np.array([None, True, False]).take(np.select(cases, [0, 1, 2], 0)))
