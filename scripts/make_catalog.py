"""Make the catalog, or add to it. docs/catalog.md describes the searches.

Each part goes on from the effort that the catalog records, and Ctrl-C keeps what was found.
"""

import argparse
import logging
import time
from pathlib import Path

from carules.catalog.files import FOLDER
from carules.pipeline.extend_catalog import hunts
from carules.pipeline.extend_catalog.mortality import extend_mortality
from carules.pipeline.extend_catalog.ships import Deepening
from carules.plane.maps import NEIGHBORHOODS
from carules.workers.pool import open_pool

PARTS = ("gliders", "hunt", "mortality", "ships")


def arguments() -> argparse.Namespace:
    """The options of this script."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--part", choices=PARTS, action="append", help="make only this part; it can be repeated")
    add("--space", choices=NEIGHBORHOODS, action="append", help="search only this planar space")
    add(
        "--minutes",
        type=float,
        default=60,
        help="the time for `ships`, and the most for `mortality`",
    )
    add(
        "--line-tries",
        type=int,
        default=20_000,
        help="the random starts for each elementary rule",
    )
    add("--tries", type=int, default=6_000, help="the random starts for each planar rule")
    add("--states", type=int, default=12_000, help="the states of the search row by row in `hunt`")
    add("--side", type=int, default=40, help="the side of the largest fading pattern")
    add("--folder", type=Path, default=FOLDER, help="the catalog; an empty folder starts a new one")
    add("--workers", type=int, help="the number of threads, if not one for each core")
    return parser.parse_args()


def main() -> None:
    """Run the chosen parts."""
    given = arguments()
    folder, parts, spaces = given.folder, given.part or PARTS, given.space or list(NEIGHBORHOODS)
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%X")
    logging.getLogger("carules").setLevel(logging.INFO)
    folder.mkdir(parents=True, exist_ok=True)
    with open_pool(given.workers) as pool:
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


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        raise SystemExit("stopped; the catalog has what was found so far") from None
