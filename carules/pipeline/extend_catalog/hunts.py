"""The searches that give every rule of the catalog the same effort, as `hunt` does."""

from pathlib import Path

import numpy as np

from carules import limits
from carules.analysis.gliders.complete import short_gliders
from carules.analysis.gliders.line import find_gliders, glider_row
from carules.analysis.gliders.plane import find_ships, why_none
from carules.catalog.files import read_effort, record_effort
from carules.catalog.gliders import CatalogGlider, add_gliders
from carules.catalog.ships import CatalogShip, add_ships
from carules.pipeline.hunt import space_pieces
from carules.plane.forms import space_of
from carules.plane.maps import space_size
from carules.plane.names import NAMES
from carules.properties.planar import SpaceBatch
from carules.rule import Rule, labelled
from carules.rule2d import Rule2D, map_of
from carules.space import Space
from carules.workers.pool import Pool, stop_if_unwanted
from carules.workers.progress import progress

_MORE_FOR_A_FAMILY = 20  # rule 110 has rare gliders, and the families are compared with it
_MORE_FOR_A_NAME = 200
MOST_LINE_TRIES = limits.GLIDER_TRIES // _MORE_FOR_A_FAMILY
MOST_PLANAR_TRIES = limits.SPACESHIP_TRIES // _MORE_FOR_A_NAME


def hunt_elementary(folder: Path, tries: int, pool: Pool) -> None:
    """Give each elementary rule the tries that it lacks, and the complete search."""
    done = read_effort(folder).get("tries", {})
    rules = list(Space().rules())
    deep = [labelled(str(rule.family)) for rule in rules]  # some families have a smaller rule
    deep += [rule for rule in rules if rule.kappa == 3]
    wanted = dict.fromkeys(rules, tries) | dict.fromkeys(deep, tries * _MORE_FOR_A_FAMILY)
    pending = [rule for rule in wanted if done.get(str(rule), 0) < wanted[rule]]

    def search(rule: Rule) -> list[CatalogGlider]:
        """The gliders of one rule."""
        lacking = range(done.get(str(rule), 0), wanted[rule])
        backgrounds, found = find_gliders(rule, 0, lacking, stop_if_unwanted)
        found += short_gliders(rule, backgrounds)[0]
        return [CatalogGlider(str(rule), *glider_row(glider, rule.p)) for glider in found]

    with progress("hunting on the line", len(pending)) as advance:
        for count, (rule, gliders) in enumerate(pool.map(search, pending), 1):
            add_gliders(folder, gliders)
            record_effort(folder, "tries", str(rule), wanted[rule])
            advance(count)


def hunt_space(folder: Path, space: str, tries: int, states: int, pool: Pool) -> None:
    """Give each rule of a planar space the tries and the states that it lacks.

    If it is stopped, the finds are kept, but the next run makes the same tries again.
    """
    effort = read_effort(folder)
    had_tries, had_states = (effort.get(name, {}).get(space, 0) for name in ("tries", "states"))
    if had_tries >= tries and had_states >= states:
        return
    every = SpaceBatch(space, np.arange(space_size(space)))
    lacking = range(had_tries, max(tries, had_tries))
    pieces = list(space_pieces(every, 0, lacking, states if states > had_states else 0))
    found = []
    try:
        with progress(f"hunting in {space}", len(pieces)) as advance:
            for count, (_, tables) in enumerate(pool.map(lambda piece: piece.rows(), pieces), 1):
                for one in tables["ships"]:
                    period, dx, dy, _, population = one.flight
                    motion = period, dx, dy, population
                    found.append(CatalogShip(one.min_rule, one.max_rule, *motion, one.pattern))
                advance(count)
    finally:
        add_ships(folder, found)
    record_effort(folder, "tries", space, lacking.stop)
    record_effort(folder, "states", space, max(states, had_states))


def hunt_named(folder: Path, space: str, tries: int, pool: Pool) -> None:
    """Give the well-known rules of a space far more than `tries`, since people look at those."""
    wanted, done = _MORE_FOR_A_NAME * tries, read_effort(folder).get("named", {}).get(space, 0)
    if done >= wanted:
        return
    states = min(wanted, limits.LANE_STATES)
    named = [rule for rule in map(Rule2D.parse, NAMES) if space_of(map_of(rule)) == space]
    results = pool.map(
        lambda rule: find_ships(rule, 0, range(done, wanted), states, {}, stop_if_unwanted),
        [map_of(rule) for rule in named if not why_none(rule)],
    )
    add_ships(folder, [CatalogShip.of(ship) for _, ships in results for ship in ships])
    record_effort(folder, "named", space, wanted)
