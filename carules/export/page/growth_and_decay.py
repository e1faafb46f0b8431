"""The section that says whether a rule of the three planar spaces is fertile and mortal."""

from collections.abc import Iterator
from typing import NamedTuple

from carules.catalog import mortality
from carules.catalog.mortality import FadingPattern, ImmortalityProof
from carules.export.page import blocks as b
from carules.export.page import pictures
from carules.export.pictures.glider_pictures import ship_frames
from carules.notation.rows import read_grid
from carules.plane import outer
from carules.properties.planar import SpaceBatch
from carules.rule2d import Rule2D

_ABOUT = (
    "A rule is fertile if some finite pattern leaves every bounding box, and mortal if some "
    "pattern that is not empty vanishes (Eppstein, arXiv:0911.2890)."
)
_LONGEST_LISTED = 200


class Verdicts(NamedTuple):
    """Whether a rule is fertile, and why; and its fading pattern or its proof of immortality."""

    fertile: bool | None
    why_fertile: str
    pattern: FadingPattern | None
    proof: ImmortalityProof | None

    @property
    def columns(self) -> dict[str, bool | str | None]:
        """The rule's values in the view `growth_and_decay`."""
        return {
            "fertile": self.fertile,
            "mortal": True if self.pattern else False if self.proof else None,
            "fading_pattern": self.pattern.pattern if self.pattern else None,
        }


def verdicts_of(batch: SpaceBatch, has_a_ship: bool) -> Verdicts:
    """The verdicts for a batch of one rule without B0."""
    (fertile,), (growth,) = outer.fertility(batch.outputs), outer.growth(batch.outputs)
    if growth != "depends":
        why = f"That follows from its growth, which is {growth}."
    elif fertile:
        why = "With B2, some patterns grow at the speed of light."
    elif has_a_ship:
        fertile, why = True, "It has a spaceship."
    else:
        why = "No spaceship is known, which does not prove that every pattern stays in a box."
    patterns, proofs = mortality.fading_patterns(), mortality.immortality_proofs()
    (pattern,) = mortality.first_pattern(batch.space, batch.codes, patterns)
    (proof,) = mortality.first_proof(batch.space, batch.codes, proofs)
    return Verdicts(
        fertile,
        why,
        None if pattern == mortality.NONE else patterns[pattern],
        None if proof == mortality.NONE else proofs[proof],
    )


def sentences(verdicts: Verdicts) -> Iterator[b.Block]:
    """The paragraphs with both verdicts and their reasons."""
    yield b.Paragraph(_ABOUT)
    yield b.Paragraph(_tag("fertile", verdicts.fertile), f" {verdicts.why_fertile}")
    tag = _tag("mortal", verdicts.columns["mortal"])
    if pattern := verdicts.pattern:
        is_long = len(pattern.pattern) > _LONGEST_LISTED
        code = b.Code(pattern.pattern, "too long to list" if is_long else None)
        yield b.Paragraph(tag, " This fading pattern vanishes in one step: ", code)
    elif proof := verdicts.proof:
        part = "cells round its extreme cell"
        if proof.method == mortality.STRIP:
            part = "cells along its edge"
        yield b.Paragraph(
            tag,
            f" Whatever the finite pattern, the {part} cannot all be dead after one step. "
            f"That is proven for every rule that has the births and survivals of {proof.min_rule}.",
        )
    else:
        yield b.Paragraph(tag, " No fading pattern is known, and no proof that there is none.")


def fading_figure(rule: Rule2D, pattern: FadingPattern) -> b.Figures:
    """The picture of a fading pattern."""
    picture = next(ship_frames(rule, {"pattern": pattern.pattern}, 0))
    height, width = read_grid(pattern.pattern, 2).shape
    caption = (
        f"It spans {width} by {height} cells, and vanishes in every rule whose births and "
        f"survivals are within {pattern.max_rule}."
    )
    return b.Figures("fleet", [b.Figure(pictures.png(picture), caption)])


def _tag(name: str, value: object) -> b.Tag:
    """The tag that shows a verdict on a page, such as `mortal: yes`. None is shown as unknown."""
    word = "unknown" if value is None else "yes" if value else "no"
    return b.Tag(f"{name}: {word}", f"{name} = {word}.")
