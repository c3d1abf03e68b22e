"""Whatever is passed, the result is a value or a `tagwire.Error`."""

import inspect
import math
from contextlib import suppress
from pathlib import Path

import pytest
import tagwire
from hypothesis import given, settings
from hypothesis import strategies as st

MODELS = {name: tagwire.Model(name) for name in tagwire.models()}
COMMANDS = {name: model.commands for name, model in MODELS.items()}
HOLDS_ITSELF = []
HOLDS_ITSELF.append(HOLDS_ITSELF)
NUMBERS = [True, 0, 1, -1, 255, 2**32, 2**64 - 1, 2**64, 2**200, 0.5, 1e-300, 1e300, math.inf, math.nan, 1j]
TEXTS = ["", " ", "é", "\0", "\ud800", "a=b", "a." * 100, "[", "0" * 5000, b"", b"\xff" * 70, Path("\0"), Path("/")]
ODD = [None, *NUMBERS, *TEXTS, [], [None], {}, {1: 2}, {"a": None}, HOLDS_ITSELF, object(), print]

searches = settings(deadline=None, derandomize=True, database=None, max_examples=400)
values = st.recursive(
    st.sampled_from(ODD) | st.integers(-1, 300) | st.binary(max_size=20) | st.text("0123456789AFx.,- dBms", max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=4,
)


def use(result):
    """A lazy result does its work only when it is asked."""
    if hasattr(result, "__next__"):
        repr(next(result, None))
    if hasattr(result, "close"):
        result.close()
    repr(result)


def calls():
    model, reader = MODELS["mm"], tagwire.open("mm", "sim", timeout=0.2)
    simulator, tag = tagwire.Simulator("mm"), reader.tag("E20000000000000000000001")
    yield tagwire.Model, {"model": "chafon"}
    yield tagwire.Model.from_yaml, {"yaml": "{"}
    yield tagwire.open, {"model": model, "port": "sim"}
    yield tagwire.probe, {"port": "sim", "models": [model]}
    yield tagwire.detect, {"capture": "ZZ", "format": "hex"}
    yield tagwire.Simulator, {"model": model}
    yield simulator.add_tag, {"tag": "AAAA"}
    yield simulator.remove_tag, {"epc": "AAAA"}
    yield model.encode, {"command": "get_power", "fields": {}}
    yield model.encode_message, {"kind": "reply", "name": "set_power"}
    yield model.decode, {"capture": "7C FF FF 20 00 00 66"}
    yield model.decoder, {}
    yield model.decoder().feed, {"data": b"\x7c"}
    yield reader.call, {"command": "get_power", "fields": {}}
    yield reader.inventory, {"rounds": 1}
    yield reader.tag, {}
    yield reader.configure, {"values": {}}
    yield tagwire.open("ex10", "sim").upload, {"image": b"image", "yes": True}
    yield tag.read, {"bank": "tid"}
    yield tag.write, {"bank": "user", "data": b"OK"}
    yield tag.lock, {"area": "tid"}
    yield tag.set_password, {"kind": "kill", "password": 0}
    yield tag.set_epc, {"epc": tag.epc}
    yield tag.kill, {"password": 7}


def test_no_argument_of_any_function_raises_anything_else(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for function, usual in calls():
        signature = inspect.signature(function)
        names = [own.name for own in signature.parameters.values() if own.kind != own.VAR_KEYWORD]
        for name in names:
            for value in ODD:
                # Any other name would be looked up, or opened as a device.
                if (
                    name in ("listen", "port")
                    and isinstance(value, str | Path)
                    and str(value) not in ("", "\0", "\ud800")
                ):
                    continue
                bound = inspect.BoundArguments(signature, usual | {name: value})
                with suppress(tagwire.Error):
                    use(function(*bound.args, **bound.kwargs))


@searches
@given(st.data())
def test_any_values_for_any_request(data):
    name = data.draw(st.sampled_from(sorted(MODELS)))
    command = COMMANDS[name][data.draw(st.sampled_from(sorted(COMMANDS[name])))]
    names = [own.replace(".N", ".0") for own in command.request]
    fields = data.draw(st.fixed_dictionaries({}, optional=dict.fromkeys(names, values)))
    with suppress(tagwire.UsageError):
        assert MODELS[name].encode(command.name, fields, force=True)


@searches
@given(st.sampled_from(sorted(MODELS)), st.binary() | st.text("0123456789ABCDEF <>:x\n#"))
def test_any_capture(name, capture):
    with suppress(tagwire.CaptureError):
        for message in MODELS[name].decode(capture):
            repr((message, message.fields, message.header, message.tags, message.meaning))
    if isinstance(capture, bytes):
        decoder = MODELS[name].decoder()
        messages = decoder.feed(capture) + decoder.flush()
        assert all(capture[own.offset :].startswith(own.frame) for own in messages)


def test_a_huge_or_endless_value_is_refused():
    for value in (HOLDS_ITSELF, range(10**12), 10**5000):
        pytest.raises(tagwire.UsageError, MODELS["mm"].encode, "set_power", power=value).match("too large|64 bits")
    pytest.raises(tagwire.UsageError, tagwire.Model, "mm", address=10**5000).match("so large a number")
