"""The section on a rule's gliders or spaceships."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from carules.analysis.gliders import glider_table
from carules.catalog.files import SOURCE
from carules.dimensions import LINE, PLANE
from carules.errors import counted
from carules.export.page import blocks as b
from carules.export.page.subject import GliderList, GliderRow, Subject
from carules.export.pictures.glider_pictures import caption
from carules.export.rows.formats import readable
from carules.support.logs import without_notes

_SHOWN = 24
_NOUNS = {LINE: "glider", PLANE: "spaceship"}
_HOW_TO_READ = {
    LINE: "A glider comes back after its period, and has then moved to the right by its shift. "
    'The cells after "on" are the word that its background repeats.',
    PLANE: "A spaceship comes back after its period, and has then moved by the given numbers of "
    "cells along the two axes.",
}


class _Kind(NamedTuple):
    """What two gliders of the same kind share. The fields of the other dimension are None."""

    background: str | None
    period: int | None
    shift: int | None
    dx: int | None
    dy: int | None


def listed_gliders(subject: Subject[Any]) -> Iterator[b.Block]:
    """The section of a card that lists the known gliders with their patterns."""
    if not subject.why_no_gliders() and (gliders := _known(subject)):
        yield b.Paragraph(_sentence(gliders))
        yield b.Pairs([b.Pair(caption(one), _pattern(one)) for one in gliders.found[:_SHOWN]])
        yield from _more(gliders)


def drawn_gliders(subject: Subject[Any]) -> Iterator[b.Block]:
    """The section of a page that draws the gliders, or gives the proof that there are none."""
    if proof := subject.why_no_gliders():
        yield b.Paragraph(proof)
    elif gliders := _known(subject):
        yield b.Paragraph(_sentence(gliders))
        yield b.Figures(
            "fleet",
            [
                subject.glider_figure(gliders.rule, one, _with_speed(one))
                for one in gliders.found[:_SHOWN]
            ],
        )
        yield from _more(gliders)


def _known(subject: Subject[Any]) -> GliderList | None:
    """The gliders from the catalog or from a search, together with the stored ones.

    Of two of the same kind, the smaller one is kept. On the line the stored gliders may be those of
    another rule of the family, and are then shown only if they are more.
    """
    own, stored = _from_catalog_or_search(subject), subject.stored_gliders()
    if not (own and stored):
        return own or stored
    if stored.rule != own.rule:
        return stored if len(stored.found) > len(own.found) else own
    by_kind, origin = {_kind(one): one for one in own.found}, own.origin
    for one in stored.found:
        other = by_kind.get(_kind(one))
        is_the_same = other and one["pattern"] == other["pattern"]
        if is_the_same and one.get("source", SOURCE) == SOURCE:
            continue
        if not other or _size(one) <= _size(other):
            by_kind[_kind(one)], origin = one, f"{own.origin} and from the database"
    return GliderList(own.rule, list(by_kind.values()), origin)


def _from_catalog_or_search(subject: Subject[Any]) -> GliderList | None:
    """A rule's gliders in the catalog, or else those that a search finds now, if there is one."""
    if subject.is_in_the_catalog:
        return GliderList(subject.rule, subject.catalog_gliders, "the catalog")
    if not (subject.searches and subject.is_searchable):
        return None
    with without_notes():
        columns, rows = glider_table(subject.rule, None, None, 0)
    found = [dict(zip(columns, row, strict=True)) for row in rows]
    return GliderList(subject.rule, found, "a search")


def _kind(one: GliderRow) -> _Kind:
    """A glider's kind: its background, period and displacement."""
    return _Kind(*map(one.get, _Kind._fields))


def _size(one: GliderRow) -> int:
    """A spaceship's population, or the length of a one-dimensional glider's pattern."""
    return int(one.get("population") or len(one["pattern"]))


def _sentence(gliders: GliderList) -> str:
    """Sentences on how many gliders were found and where, and that there may be others."""
    dimension = gliders.rule.dimension
    noun = _NOUNS[dimension]
    if not gliders.found:
        return f"No {noun} came from {gliders.origin}. That does not prove that there is none."
    return (
        f"{counted(len(gliders.found), noun)} came from {gliders.origin}. Each has been checked by "
        f"running it, and the rule may have others. {_HOW_TO_READ[dimension]}"
    )


def _more(gliders: GliderList) -> Iterator[b.Block]:
    """A paragraph that says that only the first gliders are shown, if that is so."""
    if len(gliders.found) > _SHOWN:
        yield b.Paragraph(f"Only the first {_SHOWN} are shown.")


def _pattern(one: GliderRow) -> b.Code:
    """A glider's pattern as code. A card leaves out a long one."""
    return b.Code(one["pattern"], "too long to list" if len(one["pattern"]) > 200 else None)


def _with_speed(one: GliderRow) -> str:
    """A glider's caption, followed by its speed."""
    return f"{caption(one)}, speed {readable(round(one['speed'], 3))}"
