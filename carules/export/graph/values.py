"""Looking up one value for each rule: a column, a measurement, or an annotation."""

import logging
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from carules.analysis import fertility
from carules.dimensions import LINE, PLANE, Dimension
from carules.errors import CarulesError, quoted
from carules.line import behavior
from carules.messages import Command, Phrase
from carules.properties.planar import SpaceBatch
from carules.store.annotations import CREDITS
from carules.store.lookups import Lookups

log = logging.getLogger("carules")
_LISTED_NAMES = 8


@dataclass(frozen=True)
class Quantity:
    """Something that rules have a value of, with the function that gives it for a batch.

    A rule without a value gets None. `if_empty` is the fix for when no rule has one.
    """

    name: str
    values: Callable[[Dimension, Any], list[Any]]
    credit: str = ""
    if_empty: Phrase | None = None

    def check_any(self, values: Iterable[Any], owner: str) -> None:
        """Refuse values that were looked up in vain. `owner` says whose they are."""
        if self.if_empty and all(value is None for value in values):
            raise CarulesError(f"{owner} has no {self.name} yet", self.if_empty)


def measured_names(dimension: Dimension) -> tuple[str, ...]:
    """The columns that `measure` and `hunt` fill for the rules of a dimension."""
    numbers = behavior.MEASUREMENTS if dimension is LINE else dimension.drawn_measurements
    return dimension.verdict, "speeds", *numbers


def quantity_named(text: str, dimensions: Collection[Dimension], lookups: Lookups) -> Quantity:
    """The column, measured column, `source` or `source.key` that a user names.

    A column comes before a source of the same name, which `source.key` still reaches. But a source
    named `fertile` or `mortal` comes first, as it did before these were columns.
    """
    text, keys = str(text).strip(), lookups.annotation_keys()
    name = text.lower()
    meant = _keys_meant(text, keys, str) or _keys_meant(text, keys, str.casefold)
    if name in fertility.NAMES and PLANE in dimensions and not meant:
        return _growth_or_decay(name, lookups)
    if any(name in (*d.columns, *measured_names(d)) for d in dimensions):
        if meant:
            log.info(f"{name} is the column; for the annotation, write {_spelled(meant[:1])}")
        return _column(name, lookups)
    if len({source for source, _ in meant}) == 1:
        meant = [(source, key) for source, key in meant if _is_main(source, key)] or meant
    if len(meant) > 1:
        raise CarulesError(
            f"{quoted(text)} fits several annotations", f"write one of {_spelled(meant)}"
        )
    if meant:
        source, key = meant[0]
        is_main_key = _is_main(source, key) or sum(other == source for other, _ in keys) == 1
        return _annotation(source if is_main_key else f"{source}.{key}", source, key, lookups)
    raise _unknown(text, dimensions, keys)


def _is_main(source: str, key: str) -> bool:
    """Whether a key is named like a source's main value, as opposed to a setting beside it."""
    return key.lower() in (source.lower(), "value")


def _column(name: str, lookups: Lookups) -> Quantity:
    """The quantity of a computed or measured column. Rules of the other dimension have no value."""
    measured = cache(lambda dimension: lookups.measurements(dimension, name))

    def values(dimension: Dimension, batch: Any) -> list[Any]:
        if name in measured_names(dimension):
            keys = dimension.columns[dimension.key].values(batch).tolist()
            return list(map(measured(dimension).get, keys))
        if not (column := dimension.columns.get(name)):
            return [None] * len(batch)
        found: list[Any] = column.values(batch).tolist()
        return [None if v is None else int(v) for v in found] if column.kind == "code" else found

    if name in (*measured_names(LINE), *measured_names(PLANE)):
        job = Command("hunt" if name == "speeds" else "measure")
        return Quantity(name, values, if_empty=Phrase("store the rules and run {} first", job))
    return Quantity(name, values)


def _growth_or_decay(name: str, lookups: Lookups) -> Quantity:
    """The quantity `fertile` or `mortal`, which only rules of the three planar spaces have."""

    def values(_: Dimension, batch: Any) -> list[Any]:
        if not isinstance(batch, SpaceBatch):
            return [None] * len(batch)
        if name == "mortal":
            return fertility.mortal(batch)
        return fertility.fertile(batch, lookups.rules_with_ships())

    return Quantity(name, values)


def _annotation(name: str, source: str, key: str, lookups: Lookups) -> Quantity:
    """The quantity of one key of a source. A rule with several values for it is refused."""
    given = defaultdict(set)
    for label, value in lookups.annotation_values(source, key):
        given[label].add(value)

    def value_of(label: str) -> Any:
        if len(found := given.get(label, {None})) > 1:
            raise CarulesError(
                f"{label} has {len(found)} different values of {quoted(name)}",
                "choose a key that has one value for each rule",
            )
        return next(iter(found))

    def values(dimension: Dimension, batch: Any) -> list[Any]:
        return list(map(value_of, dimension.columns["label"].values(batch).tolist()))

    fix = Phrase("choose rules that it annotates, such as {}", min(given))
    return Quantity(name, values, CREDITS.get(source, ""), fix)


def _keys_meant(
    text: str, keys: list[tuple[str, str]], spelling: Callable[[str], str]
) -> list[tuple[str, str]]:
    """The sources and keys that a text can stand for, when all are compared in one spelling."""
    return [(s, k) for s, k in keys if spelling(text) in (spelling(s), spelling(f"{s}.{k}"))]


def _spelled(keys: list[tuple[str, str]]) -> str:
    """The first few sources and keys as `source.key`, for a message."""
    return _first_few([quoted(f"{source}.{key}") for source, key in keys])


def _first_few(names: list[str]) -> str:
    """The first few names of a list, for a message."""
    return ", ".join(names[:_LISTED_NAMES]) + ", ..." * (len(names) > _LISTED_NAMES)


def _unknown(
    text: str, dimensions: Collection[Dimension], keys: list[tuple[str, str]]
) -> CarulesError:
    """The error for a name that is neither a column of these dimensions nor an annotation."""
    if own := [(s, k) for s, k in keys if text.casefold().startswith(f"{s.casefold()}.")]:
        return CarulesError(f"there is no annotation {quoted(text)}", f"write {_spelled(own)}")
    sources = _first_few([quoted(source) for source in dict.fromkeys(s for s, _ in keys)])
    fix, dimension = f"name an annotation's source: {sources}", next(iter(dimensions))
    if text.lower() in fertility.NAMES:
        return CarulesError(
            f"only planar rules have a value of {text}", f"use {dimension.main_column}", fix
        )
    if text.lower() not in (*measured_names(LINE), *measured_names(PLANE)):
        try:
            dimension.column_named(text)
        except CarulesError as error:
            return CarulesError(error.message.problem, *error.message.fixes, fix)
    return CarulesError(
        f"{text} is measured only for rules of the other dimension", f"use {dimension.verdict}", fix
    )
