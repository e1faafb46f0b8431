"""Pictures of gliders and spaceships."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, assert_never

import numpy as np

from carules import limits
from carules.errors import CarulesError
from carules.export.pictures import diagrams
from carules.notation.endless_rows import read_endless
from carules.notation.rows import read_grid
from carules.plane import stepping
from carules.rule import Rule, plain_rule
from carules.rule2d import AnyRule, Rule2D, map_of
from carules.support.files import StrPath
from carules.support.palette import palette

if TYPE_CHECKING:
    from PIL.Image import Image

_STEPS, _MOST_STEPS, _WIDTH = 64, 256, 72
_FADED, _FADING = np.array([236, 242, 248]), 0.8
_SIDE, _SHIP_SIDE = 288, 160  # pixels


def caption(found: dict[str, Any]) -> str:
    """A glider's period, shift and background in words, or a spaceship's period and move."""
    if "shift" in found:
        return f"period {found['period']}, shift {found['shift']} on {found['background']}"
    return f"period {found['period']}, moves ({found['dx']}, {found['dy']})"


def glider_picture(rule: Rule, found: dict[str, Any], side: int = _SIDE) -> "Image":
    """A glider's space-time diagram, with the background faded, scaled up toward `side` pixels."""
    from PIL import Image

    plain = plain_rule(rule)
    steps = max(_STEPS, min(_MOST_STEPS, found["period"] + 1))
    rows = list(islice(plain.run(read_endless(plain, found["pattern"])), steps))
    # On a patterned background, the cells that show the glider reach beyond its core.
    halo = (
        0 if len(rows[0].left) == 1 and all(row.core for row in rows) else min(3, len(rows[0].left))
    )
    first, stop = min(row.start for row in rows) - halo, max(row.end for row in rows) + halo
    margin = max(4, (_WIDTH - (stop - first)) // 2)
    first, stop = first - margin, stop + margin
    diagrams.fit_scale(stop - first, steps, 1, 1)
    colors = palette(rule.p)[np.array([row.cells(first, stop) for row in rows])]
    pixels = (colors * (1 - _FADING) + _FADED * _FADING).astype(np.uint8)
    for t, row in enumerate(rows):
        own = slice(row.start - halo - first, row.end + halo - first)
        pixels[t, own] = colors[t, own]
    scale = max(1, side // max(pixels.shape))
    return Image.fromarray(pixels.repeat(scale, axis=0).repeat(scale, axis=1))


def ship_frames(rule: Rule2D, found: dict[str, Any], steps: int) -> Iterator["Image"]:
    """The pictures of a spaceship from t = 0 to `steps`, in one window that holds them all.

    Steps at which the background is not empty are skipped, as every second one of a strobing rule
    is. A ship that is too large for an animation gives only its first picture, at a size that a GIF
    holds.
    """
    own, first = map_of(rule), stepping.Frame(read_grid(found["pattern"], rule.colors))
    frames = [f for f in stepping.frames(own, first, stepping.ENDLESS, steps) if not f.background]
    top, left, height, width = stepping.bounding_box(iter(frames))
    hexagonal = own.neighborhood == "hexagonal"
    margin = 1 + (diagrams.hexagonal_margin(height + 2) if hexagonal else 0)
    height, width = height + 2, width + 2 * margin
    pixels = height * width * len(frames)
    if steps and (max(height, width) > limits.GIF_SIDE or pixels > limits.PICTURE_PIXELS):
        still = next(ship_frames(rule, found, 0))
        still.thumbnail((limits.GIF_SIDE, limits.GIF_SIDE))
        return iter([still])
    scale = diagrams.fit_scale(width, height, len(frames), None, _SHIP_SIDE)
    grids = (frame.within(top - 1, left - margin, height, width) for frame in frames)
    return (diagrams.picture(grid, rule.colors, scale, hexagonal) for grid in grids)


def save_gliders(path: StrPath, rule: AnyRule, found: Sequence[dict[str, Any]]) -> None:
    """Write one PNG file with a captioned picture of each glider or spaceship."""
    if len(found) > limits.SHEET_RULES:
        raise CarulesError(f"a picture holds {limits.SHEET_RULES} gliders", "use fewer tries")
    panels = [(caption(one), _still(rule, one)) for one in found]
    diagrams.save_png(path, diagrams.contact_sheet(panels, longest_caption=48))


def _still(rule: AnyRule, found: dict[str, Any]) -> "Image":
    """One picture of a glider or a ship."""
    match rule:
        case Rule():
            return glider_picture(rule, found)
        case Rule2D():
            return next(ship_frames(rule, found, 0))
        case _:
            assert_never(rule)
