"""The facts and the sections of a planar rule."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from carules import limits
from carules.analysis.gliders.plane import is_searchable, why_none
from carules.analysis.growth import growth_reason
from carules.catalog.ships import ships_of
from carules.dimensions import PLANE
from carules.export.page import blocks as b
from carules.export.page import pictures
from carules.export.page.blocks import Figure
from carules.export.page.glider_sections import drawn_gliders, listed_gliders
from carules.export.page.growth_and_decay import Verdicts, fading_figure, sentences, verdicts_of
from carules.export.page.meanings import ABOUT_GROWTH, edge_meanings
from carules.export.page.subject import (
    GliderList,
    GliderRow,
    Known,
    Subject,
    annotations,
    column_values,
    measurements,
    names,
    neighbors,
    out_of_reach,
)
from carules.export.pictures.glider_pictures import ship_frames
from carules.export.rows.formats import readable
from carules.plane import fate, labels, symmetry
from carules.plane.forms import OUTER, kind_of, space_of
from carules.plane.maps import Map, code_of
from carules.properties.planar import PLANAR_COLUMNS, SpaceBatch
from carules.rule2d import Rule2D, batch_of_one, grid_of, map_of
from carules.theory.tables import neighborhoods

Blocks = Iterator[b.Block]
_ANIMATED_STEPS, _ANIMATED_CELLS = 24, 400
_LISTED_CASES, _LISTED_SUMS = 128, 32
_NEIGHBORHOODS = {"moore": "Moore", "hexagonal": "hexagonal", "von-neumann": "von Neumann"}


class PlanarFacts(Subject[Rule2D]):
    """The facts about a planar rule, from which its sections are made."""

    @property
    def map(self) -> Map:
        """The rule as a `Map` from weighted sums to colors."""
        return map_of(self.rule)

    @property
    def description(self) -> str:
        rule = self.map
        sites = f"{len(rule.offsets):,} sites"
        if rule.neighborhood:
            sites = f"the {_NEIGHBORHOODS[rule.neighborhood]} neighborhood"
        return (
            f"{self.usual_name or 'This'} is a planar rule: it has {rule.colors} colors, and a "
            f"cell reads {sites}. Its kind is {kind_of(rule)}."
        )

    @property
    def usual_name(self) -> str | None:
        return self.rule.name

    @property
    def is_quick(self) -> bool:
        return isinstance(batch_of_one(self.rule), SpaceBatch)

    @property
    def key(self) -> str:
        return str(self.rule)

    def facts(self) -> dict[str, Any]:
        return {
            **self.columns.values,
            **self.measured,
            "names": self.names,
            "annotations": self.annotations,
            "growth_reason": self.growth_reason,
            "equivalents": self.equivalents,
            "notations": self.rule.notations,
            "notes": self.notes,
            **(self.verdicts.columns if self.verdicts else {}),
        }

    def row(self) -> dict[str, Any]:
        return self.columns.values | {
            name: v for name, v in self.measured.items() if name == "fate"
        }

    @cached_property
    def columns(self) -> Known:
        """The value of each of the rule's columns, and the reasons for those out of reach."""
        return column_values(PLANAR_COLUMNS, batch_of_one(self.rule))

    @property
    def notes(self) -> list[str]:
        """Notes on the columns that are out of reach, and on a grid that came with the rule."""
        grid = grid_of(self.rule)
        return out_of_reach(self.columns.missing) + (
            [f"the grid {grid} is no part of the rule"] if grid else []
        )

    def stored_gliders(self) -> GliderList | None:
        found, tries = self.lookups.spaceships(self.key), self.lookups.tries(self.key)
        return GliderList(self.rule, found, "stored hunts and lists") if found or tries else None

    @property
    def is_in_the_catalog(self) -> bool:
        return bool(space_of(self.map))

    @cached_property
    def catalog_gliders(self) -> list[GliderRow]:
        if not (space := space_of(self.map)) or self.why_no_gliders():
            return []
        return [
            ship._asdict() | {"speed": ship.kind.speed(space)}
            for ship in ships_of(space, code_of(self.map))
        ]

    @cached_property
    def verdicts(self) -> Verdicts | None:
        """Whether it is fertile and mortal; None outside the three spaces, and with B0."""
        batch = batch_of_one(self.rule)
        if not isinstance(batch, SpaceBatch) or self.map.outputs[0]:
            return None
        return verdicts_of(batch, bool(self.catalog_gliders or self.lookups.spaceships(self.key)))

    def why_no_gliders(self) -> str | None:
        return why_none(self.rule) if self.rule.colors == 2 else None

    @property
    def is_searchable(self) -> bool:
        return is_searchable(self.map)

    def glider_figure(self, rule: Rule2D, found: GliderRow, caption: str) -> Figure:
        """An animation of a small spaceship, or one picture of a large or slow one."""
        caption += f". It flies in every rule from {found['min_rule']} to {found['max_rule']}."
        caption += f" Its source is {found['source']}." if "source" in found else ""
        period = found["period"]
        is_small = found["population"] <= _ANIMATED_CELLS and period <= 4 * _ANIMATED_STEPS
        steps = max(1, _ANIMATED_STEPS // period) * period if is_small else 0
        frames = list(ship_frames(rule, found, steps))
        gif = pictures.gif(frames) if steps else None
        return Figure(pictures.png(frames[0]), caption, gif, found["pattern"])

    @property
    def equivalents(self) -> list[dict[str, Any]]:
        """The kind, detail and target of each edge to an equivalent rule.

        These are its gc, its dual and its stripes, and its distinct rotations and reflections.
        """
        known = self.columns.values
        found = [
            {"kind": k, "detail": None, "target": known[k]}
            for k in ("gc", "dual", "stripes")
            if known[k]
        ]
        seen = {self.map}
        for motion in symmetry.motions(self.map) if not self.is_quick else ():
            if (image := symmetry.moved(self.map, motion)) not in seen:
                seen.add(image)
                kind = "mirror and rotate" if motion.mirrored else "rotate"
                found.append(
                    {"kind": kind, "detail": str(motion.degrees), "target": labels.label_of(image)}
                )
        return found

    @property
    def growth_reason(self) -> str | None:
        """The explanation of whether the rule's patterns can grow, if there is one."""
        return growth_reason(self.rule)


def _soup(subject: PlanarFacts) -> Blocks:
    """The section with animations from random starts. A rule of very large radius has none."""
    if max(subject.map.radii) <= limits.MEASURED_RADIUS:
        yield b.Figures("soups", pictures.soups(subject.map))


def _table(subject: PlanarFacts) -> Blocks:
    """The section with the rule's table: by count of live neighbors, by case or by weighted sum."""
    rule, live = subject.map, subject.map.live_rule
    kind = kind_of(live)
    if live.colors == 2 and kind in (OUTER, "isotropic") and len(rule.offsets) <= _LISTED_SUMS:
        counts, rows = range(len(rule.offsets)), []
        for own, title in enumerate(("a dead cell is born", "a live cell survives")):
            given = labels.counts_of(live, own)
            rows.append([title, *(given.get(count, ".") or "#" for count in counts)])
        yield b.Rows(["live neighbors", *map(str, counts)], rows)
        yield b.Paragraph("A # means yes, and a dot means no.")
        if kind == "isotropic":
            yield b.Paragraph(
                "Letters mean yes only for those arrangements of the neighbors, in Hensel's "
                "notation. After a minus sign, they mean yes for all other arrangements."
            )
    elif kind == "general" and len(live.outputs) <= _LISTED_CASES and max(rule.radii) == 1:
        yield b.Paragraph("Each neighborhood stands above its output, in Wolfram's order.")
        yield b.Cases(live.colors, list(_cases(live))[::-1])
    elif kind in ("totalistic", OUTER, "weighted") and len(live.outputs) <= _LISTED_SUMS:
        yield b.Rows(
            ["weighted sum", *map(str, range(len(live.outputs)))],
            [["output", *map(str, live.outputs)]],
        )
    else:
        yield b.Paragraph(
            f"The table has {len(live.outputs):,} outputs, which are too many to show here. "
            "The rule's label holds them."
        )
    if kind not in ("general", "isotropic") and (live.colors > 2 or not rule.neighborhood):
        weights = " / ".join(" ".join(map(str, row)) for row in labels.weight_rows(live))
        yield b.Paragraph(
            "The sites have these weights, row by row: ",
            b.Code(weights, None if len(weights) < 400 else "see the rule's label"),
        )
    if rule.decays:
        last = "" if rule.colors == 3 else f", then each next color up to {rule.colors - 1}"
        yield b.Paragraph(
            "Only color 1 counts as live. "
            f"A cell that does not survive becomes 2{last}, and then 0."
        )


def _cases(rule: Map) -> Iterator[tuple[list[list[int | None]], int]]:
    """Each neighborhood of a rule of radius 1 as three rows of colors, with its output."""
    for sites, output in zip(
        neighborhoods(rule.colors, len(rule.offsets)).T.tolist(), rule.outputs, strict=True
    ):
        colors = dict(zip(rule.offsets, sites, strict=True))
        yield [[colors.get((y, x)) for x in (-1, 0, 1)] for y in (-1, 0, 1)], output


def _growth(subject: PlanarFacts) -> Blocks:
    """The section with the proven growth and its reason, and the measured fate if there is one."""
    if growth := subject.columns.values["growth"]:
        yield b.Paragraph(ABOUT_GROWTH)
        yield b.Paragraph(
            b.Tag(f"growth: {growth}", f"growth = {growth}."), f" {subject.growth_reason}"
        )
    elif subject.growth_reason:
        yield b.Paragraph(subject.growth_reason)
    if measured := subject.measured:
        yield b.Paragraph(
            "Its measured fate is ",
            b.Tag(measured["fate"], f'"{measured["fate"]}"'),
            f". That comes from {fate.SOUPS} soups of {fate.STEPS} steps each, and is no proof.",
        )
        yield measurements(subject)
        if measured["measurements"].get("soup_colors", subject.map.colors) > fate.soup_colors(
            subject.map
        ):
            yield b.Paragraph(
                "These soups included dying cells, so the rule may die too easily. ",
                b.Code("carules measure planar"),
                " measures it again, with live and dead cells only.",
            )


def _growth_and_decay(subject: PlanarFacts) -> Blocks:
    """The section that says whether the rule is fertile and mortal."""
    if subject.verdicts:
        yield from sentences(subject.verdicts)


def _with_fading_pattern(subject: PlanarFacts) -> Blocks:
    """The same section with a picture of the fading pattern, which a card has no time to draw."""
    yield from _growth_and_decay(subject)
    if subject.verdicts and subject.verdicts.pattern:
        yield fading_figure(subject.rule, subject.verdicts.pattern)


def _equivalents(subject: PlanarFacts) -> Blocks:
    """The section that links to the equivalent rules."""
    found = subject.equivalents
    yield b.Pairs([b.Pair(f"{e['kind']} {e['detail'] or ''}", b.Link(e["target"])) for e in found])
    yield edge_meanings(edge["kind"] for edge in found)


def _properties(subject: PlanarFacts) -> Blocks:
    """The section with the columns that have a value and are not shown elsewhere."""
    known, rows = subject.columns.values, []
    for column in PLANAR_COLUMNS.values():
        if (value := known[column.name]) is not None and not (column.apart or column.placed):
            shown = (
                b.Link(value)
                if column.refers
                else value
                if isinstance(value, bool)
                else readable(value)
            )
            rows.append(b.Property(column.name, shown, column.caption(value)))
    yield b.Properties(PLANE.table, rows)
    yield b.Notes(subject.notes)


def _notations(subject: PlanarFacts) -> Blocks:
    """The section with the rule written in each notation."""
    yield b.Pairs([b.Pair(name, b.Code(text)) for name, text in subject.rule.notations.items()])


class PlanarSubject(PlanarFacts):
    """A planar rule with the sections that describe it, in their order."""

    sections = (
        b.Section("Names", "looks", names),
        b.Section("In motion", "looks", _soup, on_card=False),
        b.Section("Table", "looks", _table),
        b.Section("Growth", "structure", _growth, brief=True),
        b.Section("Growth and decay", "structure", _growth_and_decay, on_page=False),
        b.Section("Growth and decay", "structure", _with_fading_pattern, on_card=False),
        b.Section("Annotations", "structure", annotations),
        b.Section("Equivalents", "structure", _equivalents),
        b.Section("Properties", "structure", _properties),
        b.Section("Notations", "structure", _notations),
        b.Section("Spaceships", "gliders", listed_gliders, on_page=False),
        b.Section("Spaceships", "gliders", drawn_gliders, on_card=False),
        b.Section("One output away", "neighbors", neighbors, on_card=False),
    )
