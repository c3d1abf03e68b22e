"""Models, and the frames that they make and read."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _check, _decode, _native
from ._decode import Capture, Decoder
from ._errors import UsageError
from ._native import Message

Settings: TypeAlias = Mapping[str, str | int]


@dataclass(frozen=True, slots=True)
class Command:
    """Something that the host can ask. Its fields go by dotted names, each with its type, unit, range and default."""

    name: str
    doc: str
    is_irreversible: bool
    request: dict[str, str]
    item: dict[str, str] | None = None
    """None if no items come before its end."""
    reply: dict[str, str] | None = None
    """None if silence or a count ends it."""


class Model:
    """A reader family's protocol, with what you know about one reader.

    `model` is a built-in name, the path of a definition, or a `Model` to start from. `framing` is one of its framings if
    not the first, `settings` states what its frames don't show, and `address` picks one reader on a bus.
    """

    _core: _native.Model
    _source: str
    _choices: dict[str, Any]

    def __init__(
        self,
        model: _check.FilePath | Model,
        *,
        framing: str | None = None,
        settings: Settings | None = None,
        address: int | None = None,
    ) -> None:
        if isinstance(model, os.PathLike):
            path = _check.path("model", model)
            model = Model._of(_native.Model.load(path), path)
        elif isinstance(model, str) and "\n" in model:
            raise UsageError("this is no name and no path; `Model.from_yaml` takes the text of a definition")
        elif not isinstance(model, Model):
            model = Model._of(_native.Model.open(_check.text("model", model)), model)
        stated = {name: _setting(name, value) for name, value in _check.fields("settings", settings, {})}
        framing, address = _check.maybe_text("framing", framing), _check.maybe_whole("address", address, 0, 2**64 - 1)
        self._core, self._source = model._core.choose(framing, list(stated.items()), address), model._source
        choices = {
            "framing": framing,
            "settings": model._choices.get("settings", {}) | stated or None,
            "address": address,
        }
        self._choices = model._choices | {name: value for name, value in choices.items() if value is not None}

    @staticmethod
    def _of(native: _native.Model, source: str) -> Model:
        model = object.__new__(Model)
        model._core, model._source, model._choices = native, source, {}
        return model

    def _as_found(self, native: _native.Model, settings: list[tuple[str, str]]) -> Model:
        """In the framing of `native`, and with these settings."""
        is_usual = native.framing == native.framings()[0] == self.framing
        return Model(self, framing=None if is_usual else native.framing, settings=dict(settings))

    @staticmethod
    def from_yaml(yaml: str, *, name: str = "definition.yaml") -> Model:
        """The model that this text defines. It can extend built-in models; `name` is what its mistakes are shown under."""
        return Model._of(_native.Model.parse(_check.text("name", name), _check.text("yaml", yaml)), name)

    @property
    def name(self) -> str:
        """Its name in its definition."""
        return self._core.name

    @property
    def framing(self) -> str:
        """The name of the framing that it uses."""
        return self._core.framing

    @property
    def commands(self) -> dict[str, Command]:
        """Its commands, by name."""
        return {
            name: Command(name, doc, is_irreversible, **{kind: dict(fields) for kind, fields in messages})
            for name, doc, is_irreversible, messages in self._core.commands()
        }

    def encode(
        self,
        command: str,
        fields: Mapping[str, Any] | None = None,
        /,
        *,
        force: bool = False,
        layout: str | None = None,
        **values: Any,
    ) -> bytes:
        """A request's frame, with its fields as for `Reader.call`. `layout` picks one of several that can carry it."""
        given, layout = _check.fields("fields", fields, values), _check.maybe_text("layout", layout)
        return self._core.encode(_check.text("command", command), given, _check.switch("force", force), layout)

    def encode_message(
        self,
        kind: Literal["request", "reply", "item", "error", "event"],
        name: str,
        fields: Mapping[str, Any] | None = None,
        /,
        *,
        header: Mapping[str, int] | None = None,
        reply_to: str | None = None,
        layout: str | None = None,
        **values: Any,
    ) -> bytes:
        """The frame of any message of either side, as for a scripted reader. The manual's ranges are not checked.

        `header` has the values around the payload that are not to be the usual ones, such as a sequence number.
        """
        given, layout = _check.fields("fields", fields, values), _check.maybe_text("layout", layout)
        around = [(key, _check.whole(key, own, 0, 2**64 - 1)) for key, own in _check.fields("header", header, {})]
        return self._after(reply_to).encode_message(
            _check.text("kind", kind), _check.text("name", name), given, around, layout
        )

    def decode(
        self,
        capture: Capture,
        *,
        sender: Literal["host", "reader"] | None = None,
        reply_to: str | None = None,
        format: Literal["raw", "text", "hex", "decimal", "dump"] | None = None,
        strict: bool = False,
    ) -> Iterator[Message]:
        """Each frame and run of noise in a capture: its text or bytes, a `pathlib.Path`, or an open file of any size.

        `sender` has sent the bytes that the capture doesn't mark. `reply_to` is a request that it lacks, such as
        "read_tag words=6". `format` is its form, if the guess is wrong. With `strict`, noise and lost bytes raise.
        """
        sender = "reader" if sender is None and reply_to is not None else sender
        return _decode.decode(self._after(reply_to), capture, format, sender, _check.switch("strict", strict))

    def decoder(self, *, reply_to: str | None = None) -> Decoder:
        """A decoder for a stream that comes in pieces."""
        return Decoder(self.name, _native.Decoder(self._after(reply_to), False))

    def _after(self, request: str | None) -> _native.Model:
        if request is None:
            return self._core
        command, *words = _check.text("reply_to", request).split() or [""]
        return self._core.replying_to(command, words)

    def __repr__(self) -> str:
        return f"Model({', '.join([repr(self._source), *(f'{name}={own!r}' for name, own in self._choices.items())])})"


def _setting(name: str, value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(_check.whole(name, value, -(2**63), 2**64 - 1)) if isinstance(value, int) else _check.text(name, value)


def models() -> list[str]:
    """The names of the built-in models."""
    return _native.models()


@dataclass(frozen=True, slots=True)
class Fit:
    """A built-in model that fits a capture, in the framing and with the setting that fit best."""

    model: Model
    share: float
    """How much of the bytes it explains, from 0 to 1."""


def detect(capture: Capture, *, format: Literal["raw", "text", "hex", "decimal", "dump"] | None = None) -> list[Fit]:
    """The built-in models that fit the first 64 KiB of a capture, the best first."""
    with _decode.opened(capture, format, None) as entries:
        return [
            Fit(Model._of(own, own.name)._as_found(own, settings), share) for own, settings, share in entries.detect()
        ]
