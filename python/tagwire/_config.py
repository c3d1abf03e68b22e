"""A reader's configuration."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _check, _native


class Config(Mapping[str, Any]):
    """What a reader has said of its configuration, by dotted names. `Reader.configure` takes it back.

    "power" is in dBm, and other numbers are in wire units. Where the antennas' powers differ, "power" is the highest, and
    each has a name of its own too.
    """

    def __init__(self, native: _native.Configuration) -> None:
        self._native, self._values = native, native.values()

    def save(self, path: _check.FilePath) -> None:
        """Writes it as YAML that people can edit, and that `Reader.configure(load=path)` reads."""
        self._native.save(_check.path("path", path))

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Config({self._values!r})"


@dataclass(frozen=True, slots=True)
class Change:
    """One value of a configuration that changes. `old` and `new` are for people, and have their units."""

    name: str
    old: str
    new: str
