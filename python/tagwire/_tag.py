"""One tag's memory, passwords and locks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from . import _check, _native
from ._errors import TagError, UsageError

Password: TypeAlias = int | _check.BytesOrHex

_MOST = 0xFFFF_FFFF


def password_of(value: Password) -> int:
    if not isinstance(value, str | bytes | bytearray | memoryview):
        return _check.whole("password", value, 0, _MOST)
    if len(own := _check.binary_or_hex("password", value)) != 4:
        raise _check.wrong("password", "a number, four bytes or eight hex digits", value)
    return int.from_bytes(own, "big")


@dataclass
class _Asked:
    name: str
    place: str = ""
    start: int = 0
    words: int | None = None
    data: bytes = b""
    new_password: int = 0


class Tag:
    """One tag in reach, from `Reader.tag`. Its memory is counted in words of two bytes.

    Each method finds it again, makes sure that no other tag answers, does its work, and puts the reader's own selection
    back. No change is sent twice. A failure is a `TagError`, unless it lies with the port or the reader.
    """

    epc: bytes
    """Its EPC, as it is now."""
    password: Password | None
    """Its access password. `set_password` keeps it current."""

    def __init__(self, reader: Callable[[], _native.Reader], epc: bytes, password: int | None) -> None:
        self._reader, self.epc, self.password = reader, epc, password
        self._has_epc = True

    def read(
        self, bank: Literal["reserved", "epc", "tid", "user"], *, start: int = 0, words: int | None = None
    ) -> bytes:
        """Reads memory. Without `words`: to the end of the passwords, of the EPC, or of a TID of 6 words."""
        count = _check.maybe_whole("words", words, 1, 0xFFFF)
        return self._do(_Asked("read", _check.text("bank", bank), _check.whole("start", start, 0, _MOST), count))

    def write(
        self, bank: Literal["reserved", "epc", "tid", "user"], data: _check.BytesOrHex, *, start: int = 0
    ) -> None:
        """Writes whole words, and reads them back."""
        place, start = _check.text("bank", bank), _check.whole("start", start, 0, _MOST)
        self._do(_Asked("write", place, start, data=_check.binary_or_hex("data", data)))

    def set_epc(self, epc: _check.BytesOrHex) -> None:
        """Gives it an EPC of 1 to 31 words, mends the length in its PC word, and looks for it again."""
        self._do(_Asked("set_epc", data=_check.binary_or_hex("epc", epc)))

    def set_password(self, kind: Literal["access", "kill"], password: Password) -> None:
        """Writes one of its passwords, and reads it back."""
        new = password_of(password)
        self._do(_Asked("set_password", _check.text("kind", kind), new_password=new))
        if kind == "access":
            self.password = new

    def lock(
        self,
        area: Literal["epc", "tid", "user", "access", "kill"],
        *,
        permanent: bool = False,
        yes: bool = False,
        allow_shared_epc: bool = False,
    ) -> None:
        """Makes writing an area need the access password; for a password, reading too.

        A `permanent` lock closes it to everyone for good. That needs `yes`, and `allow_shared_epc` if another tag
        may have the same EPC.
        """
        name = "lock_for_good" if _check.switch("permanent", permanent) else "lock"
        self._do(_Asked(name, _check.text("area", area)), yes=yes, allow_shared_epc=allow_shared_epc)

    def unlock(self, area: Literal["epc", "tid", "user", "access", "kill"]) -> None:
        """Opens an area that `lock` has closed."""
        self._do(_Asked("unlock", _check.text("area", area)))

    def kill(self, password: Password, *, yes: bool = False, allow_shared_epc: bool = False) -> None:
        """Silences it for good, by its kill password. It needs consent, as a permanent `lock` does."""
        self._do(_Asked("kill"), password_of(password), yes=yes, allow_shared_epc=allow_shared_epc)

    def _do(
        self, asked: _Asked, password: int | None = None, *, yes: bool = False, allow_shared_epc: bool = False
    ) -> bytes:
        if password is None and self.password is not None:
            password = password_of(self.password)
        epc, yes = _check.binary("epc", self.epc), _check.switch("yes", yes)
        allow_shared_epc = _check.switch("allow_shared_epc", allow_shared_epc)
        if not self._has_epc:
            raise UsageError("this tag may be dead or have another EPC by now; find it again with `reader.tag`")
        # Unless the outcome is sure, the next operation could go to another tag that has the old EPC.
        self._has_epc = asked.name not in ("set_epc", "kill") and (asked.name, asked.place) != ("write", "epc")
        try:
            [(self.epc, data)] = self._reader().access(asked, epc, password, allow_shared_epc, yes)
        except (TagError, UsageError) as error:
            self._has_epc |= not (isinstance(error, TagError) and error.may_have_changed)
            raise
        self._has_epc = asked.name != "kill"
        return data

    def __repr__(self) -> str:
        return f"<Tag {self.epc.hex().upper()}>"
