"""Checks of arguments, so that a wrong one is a `UsageError` with its name."""

from __future__ import annotations

import math
import operator
import os
import reprlib
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Real
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._errors import UsageError

Bytes: TypeAlias = bytes | bytearray | memoryview
BytesOrHex: TypeAlias = Bytes | str
Seconds: TypeAlias = float | timedelta
FilePath: TypeAlias = str | os.PathLike[str]


def wrong(name: str, wanted: str, value: object) -> UsageError:
    is_huge = isinstance(value, int) and value.bit_length() > 128
    return UsageError(f"`{name}` must be {wanted}, not {'so large a number' if is_huge else reprlib.repr(value)}")


def text(name: str, value: object) -> str:
    try:
        if isinstance(value, str):
            return value.encode().decode()
    except UnicodeError:
        pass
    raise wrong(name, "a str of valid Unicode", value)


def maybe_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def switch(name: str, value: object) -> bool:
    """A "no" must not pass for consent."""
    if isinstance(value, int) and value in (0, 1):
        return bool(value)
    raise wrong(name, "True or False", value)


def whole(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, SupportsIndex) and not isinstance(value, bool) and least <= operator.index(value) <= most:
        return operator.index(value)
    raise wrong(name, f"a whole number from {least} to {most}", value)


def maybe_whole(name: str, value: object, least: int, most: int) -> int | None:
    return None if value is None else whole(name, value, least, most)


def seconds(name: str, value: object, *, can_be_zero: bool = False) -> float | None:
    number = value.total_seconds() if isinstance(value, timedelta) else value
    if number is None:
        return None
    if isinstance(number, Real) and not isinstance(number, bool) and (number >= 0 if can_be_zero else number > 0):  # type: ignore[operator]
        return float(number) if number < 1e18 else math.inf
    raise wrong(name, "a number of seconds " + ("from 0 on" if can_be_zero else "above 0"), value)


def binary(name: str, value: object, *, wanted: str = "bytes") -> bytes:
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    raise wrong(name, wanted, value)


def binary_or_hex(name: str, value: object) -> bytes:
    if isinstance(value, str):
        return _native.parse_hex(name, text(name, value))
    return binary(name, value, wanted="bytes, or a str of hex")


def prefix(value: object) -> str:
    """Its digits in lower case, which can end in half a byte."""
    if isinstance(value, str):
        return _native.parse_prefix(text("prefix", value)).lower()
    return binary_or_hex("prefix", value).hex()


def path(name: str, value: object) -> str:
    try:
        if isinstance(value, str | os.PathLike) and b"\0" not in os.fsencode(value):
            return os.fsdecode(value)
    except UnicodeError:
        pass
    raise wrong(name, "a path", value)


def each(value: object) -> list[Any]:
    """One str stands for a list of it, and not of its letters."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray | memoryview):
        return list(value)
    return [value]


def fields(name: str, mapping: object, keywords: Mapping[str, Any]) -> list[tuple[str, Any]]:
    if not isinstance(mapping, Mapping | None):
        raise wrong(name, "a mapping of names to values", mapping)
    return [(text("name", key), value) for key, value in [*(mapping or {}).items(), *keywords.items()]]
