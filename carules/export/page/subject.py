"""The subject of a card or a page, which is a rule with its facts, and the shared sections."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from carules.analysis.measurement import measure
from carules.analysis.neighbors import one_output_away
from carules.errors import OutOfReachError
from carules.export.page.blocks import (
    Block,
    Figure,
    Pair,
    Pairs,
    Paragraph,
    Properties,
    Property,
    Section,
    Thumbnails,
    Verbatim,
)
from carules.export.page.meanings import MEASUREMENTS
from carules.export.rows.formats import readable
from carules.properties.column import Column
from carules.rule2d import AnyRule
from carules.store.annotations import CREDITS
from carules.store.lookups import Lookups

R = TypeVar("R", bound=AnyRule)
GliderRow = dict[str, Any]  # one glider or spaceship, by the columns of its view
_SHOWN_ANNOTATIONS, _SHOWN_NEIGHBORS = 200, 102  # an isotropic rule has 102 outputs


class Known(NamedTuple):
    """Facts about a rule by name. One that is out of reach is None, and `missing` says why."""

    values: dict[str, Any]
    missing: dict[str, str]


class GliderList(NamedTuple):
    """A list of gliders or spaceships, with their rule and a phrase on where they came from."""

    rule: AnyRule
    found: list[GliderRow]
    origin: str


class Subject(ABC, Generic[R]):
    """A rule of either dimension, with the facts that its card and its page show.

    Each fact is computed when a section first asks for it. With a seed the rule is measured now;
    otherwise the stored measurement counts, if there is one. If it `searches`, a rule outside the
    catalog is searched for gliders, which loads Numba.
    """

    sections: ClassVar[Sequence[Section[Any]]]

    def __init__(
        self, rule: R, lookups: Lookups, seed: int | None = None, searches: bool = False
    ) -> None:
        self.rule, self.lookups, self.seed, self.searches = rule, lookups, seed, searches

    @property
    @abstractmethod
    def key(self) -> str | None:
        """The label under which its measurements and gliders are stored."""

    @abstractmethod
    def stored_gliders(self) -> GliderList | None:
        """Its stored gliders, or None if nobody has searched for any."""

    @property
    @abstractmethod
    def is_in_the_catalog(self) -> bool:
        """Whether the catalog's searches have covered it, so that a page needs no search."""

    @property
    @abstractmethod
    def catalog_gliders(self) -> list[GliderRow]:
        """Its gliders in the catalog."""

    @abstractmethod
    def why_no_gliders(self) -> str | None:
        """A proof that it has no glider, if there is one."""

    @property
    @abstractmethod
    def is_searchable(self) -> bool:
        """Whether carules can search it for gliders."""

    @abstractmethod
    def glider_figure(self, rule: R, found: GliderRow, caption: str) -> Figure:
        """The picture of one glider of `rule`, with its caption and its pattern."""

    @property
    @abstractmethod
    def description(self) -> str:
        """Sentences on what the rule is called and what it reads, to stand below its label."""

    @property
    def usual_name(self) -> str | None:
        """What the field calls the rule, such as "Rule 110" or "Life", if it has such a name."""
        return None

    @property
    def title(self) -> str:
        """The title of its page: its label, after its usual name if it has one."""
        return f"{self.usual_name} ({self.rule})" if self.usual_name else str(self.rule)

    @property
    @abstractmethod
    def is_quick(self) -> bool:
        """Whether the part `structure` is quick enough to be sent with the page itself."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """All facts as plain values by name, the columns first.

        A fact that is out of reach is None, and the entry `notes` says why.
        """

    @abstractmethod
    def row(self) -> dict[str, Any]:
        """The facts that each fit one cell of a table, by name."""

    @cached_property
    def measured(self) -> dict[str, Any]:
        """Its behavior or fate, and the `measurements`. It is empty if the rule is not measured."""
        dimension = self.rule.dimension
        if self.seed is None:
            found = self.lookups.measured(dimension, self.key)
        else:
            found = measure(self.rule, self.seed)
        if not found:
            return {}
        numbers = {k: v for k, v in found.items() if k not in (dimension.key, dimension.verdict)}
        return {dimension.verdict: found[dimension.verdict], "measurements": numbers}

    @cached_property
    def names(self) -> list[dict[str, str | None]]:
        """The names and notes that are stored for the rule."""
        return [
            {"name": name, "note": note} for _, name, note in self.lookups.names(str(self.rule))
        ]

    @cached_property
    def annotations(self) -> list[dict[str, Any]]:
        """The values that lists and publications give the rule, each with its source and key.

        Where a source has several records of the rule, `record` tells which values belong together.
        """
        given = self.lookups.annotations(str(self.rule))
        records = Counter(source for source, _ in {(a.source, a.record) for a in given})
        return [
            {"source": a.source, "key": a.key, "value": a.value}
            | ({"record": a.record} if records[a.source] > 1 else {})
            for a in given
        ]

    def filled(self, sections: Iterable[Section[Any]]) -> list[tuple[Section[Any], list[Block]]]:
        """Each of the sections with its computed blocks. Those without any are left out."""
        found = ((section, list(section.blocks(self))) for section in sections)
        return [(section, blocks) for section, blocks in found if blocks]


def names(subject: Subject[Any]) -> Iterator[Block]:
    """The section with the rule's stored names and notes."""
    for entry in subject.names:
        yield Paragraph(Verbatim(": ".join(filter(None, entry.values()))))


def annotations(subject: Subject[Any]) -> Iterator[Block]:
    """The section with the rule's first annotations, and the number of the others."""
    rows = [
        Pair(
            f"{a['source']} {a['key']}",
            readable(a["value"]),
            f"record {a['record']}" if "record" in a else CREDITS.get(a["source"], ""),
        )
        for a in subject.annotations[:_SHOWN_ANNOTATIONS]
    ]
    if rows:
        yield Paragraph("Each annotation gives a source, a key, and that source's value for it.")
        yield Pairs(rows)
    if more := len(subject.annotations) - len(rows):
        yield Paragraph(f"The view `annotations` has {more:,} more.")


def measurements(subject: Subject[Any]) -> Properties:
    """The block with the numbers from which a measured rule's behavior or fate was judged."""
    view, values = subject.rule.dimension.measured_view, subject.measured["measurements"]
    rows = [
        Property(name, readable(values[name]), f"This is {meaning}.")
        for name, meaning in MEASUREMENTS[view].items()
        if values[name] is not None
    ]
    return Properties(view, rows)


def neighbors(subject: Subject[Any]) -> Iterator[Block]:
    """The section with the first rules whose tables differ from this one's in a single output."""
    found = list(islice(one_output_away(subject.rule), _SHOWN_NEIGHBORS + 1))
    yield Paragraph("Each of these rules differs from this one in the one output that is named.")
    yield Thumbnails(found[:_SHOWN_NEIGHBORS])
    if len(found) > _SHOWN_NEIGHBORS:
        yield Paragraph(f"Only the first {_SHOWN_NEIGHBORS} of these rules are shown.")


def column_values(columns: Mapping[str, Column[Any]], batch_of_one: Any) -> Known:
    """The value of each column for a single rule, and the reasons for those out of reach."""
    found: dict[str, Any] = dict.fromkeys(columns)
    missing = {}
    for name, column in columns.items():
        try:
            found[name] = column.compute(batch_of_one).item()
        except OutOfReachError as error:
            missing[name] = str(error)
    return Known(found, missing)


def out_of_reach(missing: dict[str, str]) -> list[str]:
    """A note for each distinct reason in `missing`, which names the facts that it concerns."""
    return [
        f"{', '.join(name for name in missing if missing[name] == why)}: out of reach, as {why}"
        for why in dict.fromkeys(missing.values())
    ]
