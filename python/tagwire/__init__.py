"""Talks to RFID readers of many models, decodes their captures and simulates them.

    import tagwire

    with tagwire.open("m100", "/dev/ttyUSB0") as reader:
        for tag in reader.inventory(rounds=3):
            print(tag.epc.hex(), tag.rssi)

Every exception derives from `Error`. Warnings go to the logger "tagwire".
"""

from ._config import Change, Config
from ._decode import Decoder
from ._errors import (
    CaptureError,
    DefinitionError,
    Error,
    FailureError,
    FileError,
    NoAnswerError,
    PortError,
    ReaderError,
    RefusalError,
    TagError,
    UsageError,
)
from ._inventory import Inventory, TagRead
from ._model import Command, Fit, Model, detect, models
from ._native import VERSION as _VERSION
from ._native import Message
from ._ports import Match, open, ports, probe
from ._reader import Answer, Reader
from ._simulator import SimulatedTag, Simulator
from ._tag import Tag

__version__ = _VERSION

__all__ = [
    "Answer",
    "CaptureError",
    "Change",
    "Command",
    "Config",
    "Decoder",
    "DefinitionError",
    "Error",
    "FailureError",
    "FileError",
    "Fit",
    "Inventory",
    "Match",
    "Message",
    "Model",
    "NoAnswerError",
    "PortError",
    "Reader",
    "ReaderError",
    "RefusalError",
    "SimulatedTag",
    "Simulator",
    "Tag",
    "TagError",
    "TagRead",
    "UsageError",
    "detect",
    "models",
    "open",
    "ports",
    "probe",
]
