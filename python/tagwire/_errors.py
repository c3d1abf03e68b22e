"""The exceptions. The native module sets their attributes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from ._reader import Answer


class Error(Exception):
    """Any of tagwire's errors. Its text names the cause, and often what to do about it."""

    def __init_subclass__(cls) -> None:
        if cls.__module__ == __name__:
            cls.__module__ = "tagwire"

    __module__ = "tagwire"


class UsageError(Error, ValueError):
    """An argument is wrong, or the model can't do what was asked. Nothing was changed."""


class DefinitionError(Error):
    """A definition or a saved configuration can't be read, or has mistakes. The text shows their lines."""


class CaptureError(Error, ValueError):
    """A capture can't be read any further."""

    line: int | None = None
    """Where that shows, counted from 1."""


class FileError(Error, OSError):
    """A capture's file can't be read, or a recording or a configuration can't be written."""


class PortError(Error, ConnectionError):
    """The port can't be opened, or is closed."""


class ReaderError(Error):
    """The reader has not answered as it should."""


class NoAnswerError(ReaderError, TimeoutError):
    """The answer did not come, or stopped short. The reader may still have carried the command out."""


class RefusalError(ReaderError):
    """The reader refuses a command."""

    meaning: str
    """Its reason, in the manual's words and with its code."""
    error: str
    """The refusal's name in the definition."""
    fields: dict[str, Any]
    """The refusal's values."""


class FailureError(ReaderError):
    """A reply or an item reports a failure in its own fields, as an item may for one tag."""

    meaning: str
    """The first failure, in the manual's words."""
    code: int
    """Its number."""
    answer: Answer | None = None
    """From `Reader.call`, the whole answer."""


class TagError(ReaderError):
    """Something could not be done to a tag."""

    kind: Literal["no_tag", "ambiguous", "wrong_password", "locked", "overrun", "low_power", "not_kept", "other"]
    """Why, alike for every model."""
    meaning: str | None = None
    """The reader's own refusal, if it gave one."""
    words_written: int = 0
    """How many words the reader had confirmed as written."""
    may_have_changed: bool = False
    """Whether the tag has taken some of the change, or may have."""
