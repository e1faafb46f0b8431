"""Everything known about a one-dimensional rule, as plain values."""

from functools import cached_property
from typing import Any

import numpy as np

from carules.analysis.equivalence.line import core_of
from carules.analysis.orbits import orbit
from carules.analysis.relations import CONSTRUCTOR_KINDS, KINDS, edges
from carules.catalog.gliders import catalog_gliders
from carules.errors import OutOfReachError, counted
from carules.export.page import pictures
from carules.export.page.blocks import Figure, Inline, Link
from carules.export.page.subject import (
    GliderList,
    GliderRow,
    Known,
    Subject,
    column_values,
    out_of_reach,
)
from carules.export.pictures.glider_pictures import glider_picture
from carules.notation.formulas import map_formula
from carules.properties.batch import word_text
from carules.properties.columns import COLUMNS
from carules.properties.kurka import KurkaColumns
from carules.rule import Rule, as_batch, labelled
from carules.space import Space, within_limits
from carules.theory import breaking, monotonicity, symmetry
from carules.theory.kappa import Ground, grounds
from carules.theory.tables import encode, neighborhoods

LISTED_OUTPUTS = 256  # the largest table that is shown
_QUICK_ENTRIES = 20_000  # the most outputs in all recolorings of a quick rule
_MOST_LISTED_COLORS = 4


class LineFacts(Subject[Rule]):
    """The facts about a one-dimensional rule, from which its sections are made."""

    @property
    def description(self) -> str:
        space = self.rule.space
        if self.usual_name:
            return f"{self.usual_name} is an elementary rule: it has {described(space)}."
        return f"This is a rule on the line: it has {described(space)}."

    @property
    def usual_name(self) -> str | None:
        return f"Rule {self.rule.code}" if self.rule.space == Space() else None

    @property
    def is_quick(self) -> bool:
        entries = self.rule.space.digits
        images = symmetry.recolorings_made(self.rule.colors, entries)
        return entries <= LISTED_OUTPUTS and images * entries <= _QUICK_ENTRIES

    @property
    def key(self) -> str | None:
        family: str | None = self.columns.values["family"]
        return family

    def facts(self) -> dict[str, Any]:
        (columns, missing), (witnesses, unknown) = self.columns, self.witnesses
        closed_form = orbit(self.rule)
        return {
            **columns,
            **witnesses,
            **self.measured,
            "names": self.names,
            "annotations": self.annotations,
            "kappa_reason": columns["kappa"] and "".join(map(str, self.kappa_reason)),
            "equivalents": self.edges(constructors=False),
            "constructors": self.edges(constructors=True),
            "turns_per_layer": self.turns_per_layer,
            "polynomial": self.polynomial,
            "orbit": closed_form and str(closed_form),
            "notations": self.rule.notations,
            "notes": out_of_reach(missing) + out_of_reach(unknown) + self.unlisted_edges,
        }

    def row(self) -> dict[str, Any]:
        behavior = {name: value for name, value in self.measured.items() if name == "behavior"}
        witnesses = {name: v for name, v in self.witnesses.values.items() if name != "conserved"}
        return self.columns.values | behavior | witnesses

    @cached_property
    def columns(self) -> Known:
        """The value of each of the rule's columns, and the reasons for those out of reach."""
        return column_values(COLUMNS, as_batch(self.rule))

    @cached_property
    def witnesses(self) -> Known:
        """The rule's values in `dynamics` and its conserved quantity, and why some are missing.

        They are kept apart from the columns because each takes a search.
        """
        names = ("orphan", "inverse", "conserved_block", "conserved", *KurkaColumns._fields)
        found: dict[str, Any] = dict.fromkeys(names)
        missing = {}
        for name in found:
            try:
                if name != "conserved" or found["conserved_block"]:
                    value = getattr(self.rule, name)
                    found[name] = str(value) if isinstance(value, Rule) else value
            except OutOfReachError as error:
                missing[name] = str(error)
        return Known(found, missing)

    def stored_gliders(self) -> GliderList | None:
        """The stored gliders of the rule that labels its family."""
        if not (self.key and (tries := self.lookups.tries(self.key))):
            return None
        whose = (
            "" if self.key == str(self.rule) else f" in {self.key}, the rule that labels its family"
        )
        origin = f"a hunt of {tries:,} tries{whose}"
        return GliderList(labelled(self.key), self.lookups.gliders(self.key), origin)

    @property
    def is_in_the_catalog(self) -> bool:
        return self.rule.space == Space()

    @property
    def catalog_gliders(self) -> list[GliderRow]:
        return [one._asdict() for one in catalog_gliders() if one.label == str(self.rule)]

    def why_no_gliders(self) -> str | None:
        return None

    @property
    def is_searchable(self) -> bool:
        return True

    def glider_figure(self, rule: Rule, found: GliderRow, caption: str) -> Figure:
        return Figure(pictures.png(glider_picture(rule, found)), caption, pattern=found["pattern"])

    def edges(self, constructors: bool) -> list[dict[str, Any]]:
        """The kind, detail and target of its edges to constructors, or else of all other edges."""
        kinds = [kind for kind in KINDS if (kind in CONSTRUCTOR_KINDS) == constructors]
        if self.rule.colors > _MOST_LISTED_COLORS and not constructors:
            kinds.remove("recolor")
        return [
            {"kind": edge.kind, "detail": edge.detail, "target": f"{edge.space}-{edge.codes[0]}"}
            for edge in sorted(edges(as_batch(self.rule), kinds), key=lambda e: kinds.index(e.kind))
        ]

    @property
    def unlisted_edges(self) -> list[str]:
        """Notes on the kinds of edge that `edges` leaves out for so large a rule."""
        p, rho = self.rule.colors, self.rule.rho
        notes = [
            f"{kind}: out of reach, as the resulting code would be too long"
            for kind, shape in (("range", (p, rho + 1)), ("base", (p + 1, rho)))
            if not within_limits(*shape)
        ]
        if p > _MOST_LISTED_COLORS:
            notes.append(
                f"recolorings are listed for up to {_MOST_LISTED_COLORS} colors; this rule has {p}"
            )
        return notes

    @property
    def turns_per_layer(self) -> list[int]:
        """The number of turns in each layer of the constructor tree, from layer 0."""
        return [int(layer.turn.sum()) for layer in as_batch(self.rule).of(monotonicity.layers)]

    @property
    def polynomial(self) -> str | None:
        """The rule as a formula in its sites, or None if it has more than two colors."""
        return map_formula(self.rule.polynomial()).text if self.rule.colors == 2 else None

    @property
    def core_space(self) -> Space:
        """The space in which the rule's core is labelled: its sites, as centered as possible."""
        rho = self.rule.core_rho
        return Space(self.rule.colors, (rho - 1) // 2, rho // 2)

    @property
    def kappa_reason(self) -> list[Inline]:
        """The pieces of a sentence that explains why the rule has its kappa."""
        p, rho, core = self.rule.colors, self.rule.core_rho, core_of(self.rule)
        ground, witness = (int(values[0]) for values in grounds(core, p))
        if ground == Ground.NEITHER:
            return [
                "Every recoloring of it has two or more mixed sites, and none of its images is a "
                f"weak breaking of addition modulo {p}."
            ]
        itself = "it" if rho == self.rule.rho else "its core"
        subject: list[Inline] = [itself.capitalize()]
        if witness:
            core = symmetry.images(core, p)[:, witness]
            image = Link(f"{self.core_space}-{(code := encode(core, p)[0])}", str(code))
            subject = ["Recolored or mirrored to ", image, f", {itself}"]
        if ground == Ground.FEW_MIXED_SITES:
            mixed = "only one mixed" if monotonicity.mixed_sites(core, p)[0] else "no mixed"
            return [*subject, f" has {mixed} site, so monotonic rules of agreeing signs build it."]
        if ground == Ground.SATURATED_SUM:
            change = f"with the largest sum giving {p - 1} instead of 0"
        else:
            changed = np.flatnonzero(core != breaking.pascal_copy(p, rho))
            tuned = ", ".join(word_text(c, p) for c in neighborhoods(p, rho).T[changed])
            change = f"of range {rho - 1} copied to range {rho} and tuned at {tuned}"
        return [*subject, f" is the Pascal rule {change}: a weak breaking of addition modulo {p}."]


def described(space: Space) -> str:
    """A space's colors and neighbors in words, to follow the word "has"."""
    left = counted(space.left, "neighbor")
    return (
        f"{space.colors} colors, and a cell reads itself, "
        f"{left} on the left and {space.right} on the right"
    )
