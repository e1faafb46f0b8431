"""The catalog's gliders, for the elementary rules and the rules that label their families."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from carules.catalog.files import FOLDER, read_rows, write_rows

_FILE = "gliders"


class CatalogGlider(NamedTuple):
    """A glider of a rule. For the rule that labels a family, it is a row of `gliders`."""

    label: str
    background: str
    period: int
    shift: int
    speed: float
    pattern: str


def catalog_gliders(folder: Path = FOLDER) -> list[CatalogGlider]:
    """All gliders of a catalog."""
    return [
        CatalogGlider(label, background, int(period), int(shift), float(speed), pattern)
        for label, background, period, shift, speed, pattern in read_rows(folder, _FILE)
    ]


def add_gliders(folder: Path, gliders: Iterable[CatalogGlider]) -> None:
    """Add gliders to a catalog, which keeps the narrowest for each rule and kind."""
    narrowest: dict[tuple[str, str, int, int], CatalogGlider] = {}
    for one in sorted([*catalog_gliders(folder), *gliders], key=lambda g: (len(g.pattern), g)):
        narrowest.setdefault((one.label, one.background, one.period, one.shift), one)
    in_order = sorted(
        narrowest.values(), key=lambda g: (len(g.label), g.label, len(g.background), g)
    )
    write_rows(folder, _FILE, CatalogGlider._fields, in_order)
