"""Checks on the values that callers pass."""

import operator
from collections.abc import Collection, Iterable
from numbers import Real
from typing import Any

from carules.errors import CarulesError, quoted


def whole_number(name: str, value: Any, least: int | None = 0) -> int:
    """The value as an `int`. It raises `CarulesError` unless it is an integer of at least `least`.

    `name` is what the error calls the value. If `least` is None, any integer will do.
    """
    try:
        number = operator.index(value)
    except TypeError:
        raise CarulesError(f"{name} must be a whole number, not {quoted(value)}") from None
    if least is not None and number < least:
        raise CarulesError(f"{name} must be at least {least}")
    return number


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """The value as one of the choices, ignoring case and outer spaces; else a `CarulesError`."""
    choice = str(value).strip().lower()
    if choice not in choices:
        raise CarulesError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}")
    return choice


def listed(values: object) -> list[Any]:
    """One value or several, as a list. A string is one value, and None is none."""
    if values is None:
        return []
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [values]


def checked_seed(seed: int) -> int:
    """A random seed as an `int`. It raises `CarulesError` unless it is from 0 to 2^63 - 1."""
    if whole_number("seed", seed) >= 2**63:
        raise CarulesError("seed must be below 2^63")
    return int(seed)


def checked_seconds(timeout: Any) -> float:
    """A timeout in seconds. It raises `CarulesError` unless it is a number."""
    if not isinstance(timeout, Real):
        raise CarulesError(f"timeout must be a number of seconds, not {quoted(timeout)}")
    return float(timeout)
