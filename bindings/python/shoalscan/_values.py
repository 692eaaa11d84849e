"""Converts the values of arguments to those of the library's options. Their defaults and limits are the library's."""

import datetime as dt
import json
import math
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ._cells import cell, is_flag, is_number
from ._sources import file_path


class Needs(Exception):
    """A value is of the wrong sort. The message names the right one."""


@runtime_checkable
class SavesAsJson(Protocol):
    def to_json(self) -> str: ...


def flag(value: object) -> bool:
    if not is_flag(value):
        raise Needs("True or False")
    return bool(value)


def number(value: Any) -> float:
    if not is_number(value) or not math.isfinite(value):
        raise Needs("a finite number")
    return float(value)


def whole(value: Any) -> int:
    if not is_number(value) or not 0 <= value < 2**64 or value != int(value):
        raise Needs("a whole number, 0 or more")
    return int(value)


def text(value: object) -> str:
    """A header or a label may be a number."""
    written = cell(value) if isinstance(value, str) or is_number(value) else None
    if written is None:
        raise Needs("text")
    return written


def path(value: object) -> str:
    try:
        return str(file_path(value))
    except TypeError:
        raise Needs("a path") from None


def duration(value: object) -> str:
    return text(cell(value) if isinstance(value, dt.timedelta | np.timedelta64) else value)


def _is_list(value: object) -> bool:
    # A set has no order, and that of the choices' codes says which is x.
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | AbstractSet)


def _items(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else [value]


def texts(value: object) -> list[str]:
    """One, or a list of them."""
    try:
        return [str(item) if is_flag(item) else text(item) for item in _items(value)]
    except Needs:
        raise Needs("text, or a list of it") from None


def names(value: object) -> list[str]:
    """The same, or one text with commas as on the command line."""
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else texts(value)


def joined(value: object) -> str:
    return ",".join(texts(value))


def wholes(value: object) -> list[int]:
    return [whole(item) for item in _items(value)]


def counts(value: object) -> list[list[float]]:
    """One list of numbers, or a list of such lists."""
    items = _items(value)
    try:
        return [[number(count) for count in _items(row)] for row in (items if any(map(_is_list, items)) else [items])]
    except Needs:
        raise Needs("a count for each option, such as (3, 1), or a list of those") from None


def pairs(value: object) -> list[tuple[str, str]]:
    """From a dict, in which a key may have a list of values; or from `KEY=VALUE` as on the command line."""
    try:
        if isinstance(value, Mapping):
            each = ((key, [""] if given is None else texts(given)) for key, given in value.items())
            return [(text(key), item) for key, items in each for item in items]
        split = [item.partition("=") for item in texts(value)]
        if all(sign for _, sign, _ in split):
            return [(key.strip(), given.strip()) for key, _, given in split]
    except Needs:
        pass
    raise Needs("a dict whose keys and values are text")


def pair(value: object) -> tuple[str, str]:
    both = value.split("=") if isinstance(value, str) else _items(value)
    if isinstance(value, Mapping):
        both = [header for entry in value.items() for header in entry]
    if len(both) != 2:
        raise Needs('two headers, such as ("went", "large_side")')
    return text(both[0]), text(both[1])


def priors(value: object) -> list[str]:
    return [f"{name}={distribution}" for name, distribution in pairs(value)]


def parameters(value: object) -> list[str]:
    try:
        if not isinstance(value, Mapping):
            return texts(value)
        return [f"{text(name)}={setting}" for name, given in value.items() for setting in _settings(given)]
    except Needs:
        raise Needs('a dict of values and of ranges as tuples, such as {"k": 0, "a": (1, 1000, 64, "log")}') from None


def _settings(given: object) -> list[str]:
    if not isinstance(given, tuple | list):
        return [text(given)]
    if any(isinstance(item, tuple | list) or ":" in str(item) for item in given):
        return [setting for item in given for setting in _settings(item)]
    # Three numbers in a list are more likely values to try than LOW, HIGH and POINTS.
    if len(given) < 2 or (isinstance(given, list) and len(given) > 2 and all(map(is_number, given))):
        raise Needs
    return [":".join(map(text, given))]


def value_sets(value: object) -> list[str]:
    return [",".join(parameters(values)) for values in _items(value)]


def earlier_fit(value: object) -> dict[str, str]:
    if isinstance(value, SavesAsJson):
        return {"json": value.to_json()}
    try:
        return {"json": json.dumps(dict(value))} if isinstance(value, Mapping) else {"path": path(value)}
    except (Needs, TypeError):
        raise Needs("a result, its to_dict(), or the path of its JSON") from None
