"""An open reader."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from types import TracebackType
from typing import TYPE_CHECKING, Any

from . import _check
from ._closing import Lease
from ._config import Change, Config
from ._errors import FailureError, UsageError
from ._inventory import Inventory
from ._model import Model
from ._native import Message
from ._tag import Password, Tag, password_of

if TYPE_CHECKING:
    from typing_extensions import Self

# How long a wait for events keeps other threads' commands from the reader.
_TURN = 0.05


@dataclass(frozen=True, slots=True)
class Answer:
    """All that has answered a request."""

    reply: Message | None
    """None if silence or a count ends the command."""
    items: list[Message]
    """What came before the end, such as one message for each tag."""
    reports: list[Message]
    """The refusals that did not end the command, such as one about a single antenna."""

    @property
    def fields(self) -> dict[str, Any]:
        """The reply's values by name, in wire units."""
        return {} if self.reply is None else self.reply.fields

    def __repr__(self) -> str:
        parts = {"items": self.items, "reports": self.reports}
        return f"Answer({self.reply!r}{''.join(f', {name}={own!r}' for name, own in parts.items() if own)})"


def _answer(parts: list[Message]) -> Answer:
    replies, items, reports = ([own for own in parts if own.kind == kind] for kind in ("reply", "item", "error"))
    return Answer(replies[0] if replies else None, items, reports)


class Reader:
    """A reader on an open port, from `tagwire.open`. Use it in a `with`, or `close` it.

    Threads can share it: their commands take turns. Every wait releases the GIL, and ends on Ctrl-C.
    """

    def __init__(self, model: Model, lease: Lease) -> None:
        self._model, self._lease = model, lease

    @property
    def model(self) -> Model:
        """Its model, which for "auto" is the one that was found."""
        return self._model

    @property
    def port(self) -> str:
        """Its port, as it was given."""
        return self._lease.port

    def call(
        self,
        command: str,
        fields: Mapping[str, Any] | None = None,
        /,
        *,
        force: bool = False,
        yes: bool = False,
        **values: Any,
    ) -> Answer:
        """Sends a request once, and waits for its whole answer.

        Give its fields as keywords, or in `fields` where a name is dotted or taken. A bare number is in wire units, and a
        str can have the field's unit, as in "20dBm". `force` accepts values outside the manual's ranges. A command that
        can't be undone needs `yes`.
        """
        parts: list[Message] = []
        try:
            parts.extend(self.send(command, fields, force=force, yes=yes, **values))
        except FailureError as error:
            error.answer = _answer(parts)
            raise
        return _answer(parts)

    def send(
        self,
        command: str,
        fields: Mapping[str, Any] | None = None,
        /,
        *,
        force: bool = False,
        yes: bool = False,
        **values: Any,
    ) -> Iterator[Message]:
        """As `call`, but it returns at once, and gives the items, any reports and the reply as they arrive."""
        given = _check.fields("fields", fields, values)
        force, yes = _check.switch("force", force), _check.switch("yes", yes)
        return self._lease.reader().send(_check.text("command", command), given, force, yes)

    def events(self, timeout: _check.Seconds | None = None) -> Iterator[Message]:
        """The messages that the reader sends unasked, first those that came earlier; 4096 are kept.

        It ends once none has come for `timeout` seconds. Without one, it goes on for ever.
        """
        patience = _check.seconds("timeout", timeout, can_be_zero=True)
        return self._events(math.inf if patience is None else patience)

    def _events(self, patience: float) -> Iterator[Message]:
        end = time.monotonic() + patience
        while True:
            left = max(end - time.monotonic(), 0)
            if event := next(self._lease.reader().event(min(left, _TURN)), None):
                yield event
                end = time.monotonic() + patience
            elif left <= _TURN:
                return

    def inventory(
        self,
        *,
        rounds: int | None = None,
        duration: _check.Seconds | None = None,
        unique: bool = False,
        prefix: _check.BytesOrHex = b"",
        presence: _check.Seconds | None = None,
        passive: bool = False,
        reconnect: bool = False,
    ) -> Inventory:
        """Reads tags, alike for every model: for so many `rounds`, for `duration` seconds, or until you leave the loop.

        `unique` gives only the first read of each EPC, and `prefix` only the EPCs that begin so. With `presence`, a tag is
        given when it arrives, and when it has been gone for that many seconds. `passive` sends nothing, and listens to a
        reader that reports tags by itself. `reconnect` keeps opening the port while the reader is gone.

        Within the loop you can use the reader for anything else; it is stopped for that, and started again.
        """
        if unique and presence is not None:
            raise UsageError("`unique` would hide that a tag has left, so it doesn't go with `presence`")
        digits = _check.prefix(prefix)
        plan = (
            _check.maybe_whole("rounds", rounds, 1, 2**64 - 1),
            _check.seconds("duration", duration),
            _check.seconds("presence", presence),
            _check.switch("passive", passive),
            _check.switch("reconnect", reconnect),
        )
        return Inventory(lambda: self._lease.reader().inventory(*plan), digits, _check.switch("unique", unique))

    def tag(
        self, epc: _check.BytesOrHex | None = None, *, password: Password | None = None, force: bool = False
    ) -> Tag:
        """Finds the tag with this whole EPC, or else the only one in reach. `password` is its access password.

        `force` goes on with an EPC that is longer than the manual lets the reader select.
        """
        wanted = None if epc is None else _check.binary_or_hex("epc", epc)
        access = None if password is None else password_of(password)
        [found] = self._lease.reader().find_tag(wanted, access, _check.switch("force", force))
        return Tag(self._lease.reader, found, access)

    def config(self) -> Config:
        """All that the reader can tell of its configuration."""
        [configuration] = self._lease.reader().config()
        return Config(configuration)

    def configure(
        self,
        values: Mapping[str, Any] | None = None,
        /,
        *,
        load: _check.FilePath | Config | None = None,
        with_line: bool = False,
        store: bool = False,
        dry_run: bool = False,
        force: bool = False,
        **named: Any,
    ) -> list[Change]:
        """Changes only the values that you name, and reads them back. All are checked before the first is sent.

        `power` (in dBm) and `region` mean the same on every model. `load` takes a `Config` or its saved file too, but
        for the address, the speed and the network, unless `with_line`. `store` has the reader keep them over a restart.
        `dry_run` only tells what would change, and `force` accepts values outside the manual's ranges.
        """
        if isinstance(values, Config) and load is None:
            values, load = None, values
        switches = {"with_line": with_line, "store": store, "dry_run": dry_run, "force": force}
        changes = self._lease.reader().configure(
            _check.fields("values", values, named),
            load._native if isinstance(load, Config) else None if load is None else _check.path("load", load),
            {name: _check.switch(name, value) for name, value in switches.items()},
        )
        return [Change(*change) for change in changes]

    def upload(
        self, image: _check.Bytes, *, progress: Callable[[int], object] | None = None, yes: bool = False
    ) -> None:
        """Sends an image, such as firmware. If that can't be undone, it needs `yes`.

        `progress` is told how many bytes the reader has accepted: 0 before anything is sent, and again after each chunk.
        """
        image, yes = _check.binary("image", image), _check.switch("yes", yes)
        if progress is not None and not callable(progress):
            raise _check.wrong("progress", "a function", progress)
        tell = progress or (lambda _: None)
        # A mistake in it then shows before half an image is in the reader.
        tell(0)
        task = self._lease.reader().upload(image, yes)
        try:
            for accepted in task:
                tell(accepted)
        finally:
            task.cancel()

    def close(self) -> None:
        """Ends any inventory, waits until the reader is stopped, and closes the port."""
        self._lease.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        # Ctrl-C gets through at once. Python's exit, and the next `open` of this port, wait for the rest.
        if isinstance(error, KeyboardInterrupt):
            self._lease.give_up()
        else:
            self.close()

    def __repr__(self) -> str:
        return f"<Reader {self.model.name} on {self.port}{', closed' if self._lease.is_closed else ''}>"
