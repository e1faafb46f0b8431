"""What `build` does with the spaces that it is given, or with none."""

from collections.abc import Iterable
from pathlib import Path

from carules.errors import CarulesError
from carules.messages import Phrase
from carules.pipeline.analyze import analyzing
from carules.pipeline.build_catalog import build_catalog
from carules.pipeline.build_line import build_lines
from carules.pipeline.build_planar import building
from carules.pipeline.jobs import run_job
from carules.pipeline.matching import Spaces
from carules.pipeline.measure import measuring
from carules.pipeline.plan import STANDARD_SET, plan_build
from carules.plane.maps import NEIGHBORHOODS
from carules.search.planar import PlanarSelection
from carules.search.selection import Codes
from carules.space import Space
from carules.space2d import Space2D
from carules.store.file.access import holds_data
from carules.store.file.connection import writing
from carules.store.planar_rules import EVERY_PLANAR
from carules.support.arguments import listed
from carules.workers.pool import open_pool


def build(
    path: Path,
    spaces: Spaces,
    where: str | Iterable[str] | None,
    codes: Codes,
    sample: int | None,
    seed: int,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Store the selected rules of some spaces, or the standard set if no space is given.

    With the standard set the elementary rules are also measured and analyzed, and the catalog's
    gliders and spaceships are stored, for the saved queries.
    """
    conditions, is_standard = listed(where), spaces.is_bare
    if is_standard and (conditions or codes is not None or sample is not None):
        raise CarulesError(
            Phrase("{where}, {codes} and {sample} need a space"), "name one, such as p2l2r2"
        )
    if seed and sample is None:
        raise CarulesError(Phrase("{seed} goes with {sample}"), "add that", "leave it out")
    planes = NEIGHBORHOODS if is_standard or EVERY_PLANAR in spaces.planar else spaces.planar
    jobs = (
        [
            building(
                [PlanarSelection.parse(Space2D(s), conditions, codes, sample, seed) for s in planes]
            )
        ]
        if planes
        else []
    )
    if is_standard:
        jobs += [
            measuring(Spaces([Space()], []), seed=0, any_seed=True),
            analyzing(Spaces([Space()], []), None, None),
        ]
    if pending := plan_build(
        path, STANDARD_SET if is_standard else spaces.line, conditions, codes, sample, seed
    ):
        build_lines(path, pending, workers, scheduler)
    elif not holds_data(path):
        with open_pool(workers, scheduler), writing(path):
            pass  # this creates the file
    for job in jobs:
        run_job(path, job, workers, scheduler)
    if planes:
        build_catalog(path, with_gliders=is_standard)
