"""Make the catalog, or add to it. docs/catalog.md describes the searches.

Each part goes on from the effort that the catalog records, and Ctrl-C keeps what was found.
"""

import argparse
import logging
import sys
import time
from pathlib import Path
from typing import NamedTuple

from carules import CarulesError, limits
from carules.catalog import mortality
from carules.catalog.files import FOLDER, read_effort
from carules.catalog.gliders import catalog_gliders
from carules.catalog.ships import catalog_ships
from carules.pipeline.extend_catalog import hunts
from carules.pipeline.extend_catalog.mortality import LARGEST_SIDE, extend_mortality
from carules.pipeline.extend_catalog.ships import Deepening
from carules.plane.maps import NEIGHBORHOODS
from carules.workers.pool import open_pool

PARTS = ("gliders", "hunt", "mortality", "ships")


class EffortOption(NamedTuple):
    """An option that says how far some parts search."""

    parts: tuple[str, ...]
    usual: float
    least: float
    most: float
    meaning: str


EFFORTS = {
    "minutes": EffortOption(
        ("mortality", "ships"), 60.0, 0.01, 10**6, "the time for `ships`, and for `mortality`"
    ),
    "line_tries": EffortOption(
        ("gliders",), 20_000, 1, hunts.MOST_LINE_TRIES, "the random starts for an elementary rule"
    ),
    "tries": EffortOption(
        ("hunt",), 6_000, 1, hunts.MOST_PLANAR_TRIES, "the random starts for a planar rule"
    ),
    "states": EffortOption(
        ("hunt",), 12_000, 0, limits.HUNT_STATES, "the states of the search row by row in `hunt`"
    ),
    "side": EffortOption(
        ("mortality",), 40, 1, LARGEST_SIDE, "the side of the largest fading pattern"
    ),
}


def arguments() -> argparse.Namespace:
    """The options of this script, checked and with their defaults."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--part", choices=PARTS, action="append", help="make only this part; it can be repeated")
    add("--space", choices=NEIGHBORHOODS, action="append", help="search only this planar space")
    for name, effort in EFFORTS.items():
        words = f"{effort.meaning}; by default {effort.usual:g}, and at most {effort.most:,}"
        add(flag(name), type=type(effort.usual), help=words)
    add("--folder", type=Path, default=FOLDER, help="the catalog; an empty folder starts a new one")
    add("--workers", type=int, help="the number of threads, if not one for each core")
    given = parser.parse_args()
    given.part = given.part or PARTS
    if given.space and set(given.part) == {"gliders"}:
        raise CarulesError("--space has no effect on the part gliders", "leave it out")
    given.space = list(dict.fromkeys(given.space or NEIGHBORHOODS))
    for name, effort in EFFORTS.items():
        setattr(given, name, checked(flag(name), getattr(given, name), effort, given.part))
    return given


def flag(name: str) -> str:
    """An option as it is typed."""
    return f"--{name.replace('_', '-')}"


def checked(option: str, value: float | None, effort: EffortOption, parts: list[str]) -> float:
    """The value of an option, or its default. It must be within its limits and have an effect."""
    if value is None:
        return effort.usual
    if not set(effort.parts) & set(parts):
        raise CarulesError(f"{option} has no effect here", f"add --part {effort.parts[-1]}")
    if not effort.least <= value <= effort.most:
        raise CarulesError(f"{option} must be from {effort.least:g} to {effort.most:,}")
    return value


def check_folder(folder: Path) -> None:
    """Create the folder if it is new, and refuse a damaged catalog before the long work."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        read_effort(folder), catalog_ships(folder), catalog_gliders(folder)
        mortality.fading_patterns(folder), mortality.immortality_proofs(folder)
    except (ValueError, TypeError) as error:
        raise CarulesError(
            f"the catalog in {folder} cannot be read ({error})", "restore its files"
        ) from None


def extend(given: argparse.Namespace) -> None:
    """Run the chosen parts."""
    folder, parts, spaces = given.folder, given.part, given.space
    with open_pool(given.workers) as pool:
        check_folder(folder)
        if "gliders" in parts:
            hunts.hunt_elementary(folder, given.line_tries, pool)
        for space in spaces if "hunt" in parts else ():
            hunts.hunt_space(folder, space, given.tries, given.states, pool)
            hunts.hunt_named(folder, space, given.tries, pool)
        deadline = time.monotonic() + 60 * given.minutes
        for space in spaces if "mortality" in parts else ():
            extend_mortality(folder, space, deadline, given.side)
        if "ships" in parts:
            Deepening(folder, spaces).run(pool, 60 * given.minutes)


def main() -> None:
    """Run the script, and end an error or Ctrl-C with one line."""
    try:
        extend(arguments())
    except (CarulesError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("stopped; the catalog has what was found so far", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%X")
    logging.getLogger("carules").setLevel(logging.INFO)
    main()
