"""Opening models, and encoding."""

import enum
import re
from pathlib import Path

import pytest
import tagwire
from script import TOY, mm

ROOT = Path(__file__).parents[2]
PAINT = {
    "colour": "green",
    "at": {"x": 1, "y": -1},
    "force": True,
    "delay": 30,
    "key": b"\x12\x34",
    "label": "Hi",
    "steps": [7, 8],
}
PAINTED = bytes.fromhex("AA 05 0B 02 01 FF 01 1E 12 34 48 69 07 08")
toy = tagwire.Model.from_yaml(TOY)


def test_the_built_in_models_are_the_definitions_in_the_repository():
    assert tagwire.models() == sorted(file.stem for file in ROOT.glob("protocols/*.yaml"))


@pytest.mark.parametrize("spelled", [str, Path])
def test_a_users_file_is_a_model(spelled):
    model = tagwire.Model(spelled(ROOT / "examples/acme.yaml"))
    assert model.encode("set_power", power=20).hex(" ").upper() == "AA 03 FF 11 14 3C 0F"
    assert model.commands["set_power"].request == {"power": "u8, dBm, 5..=30"}


def test_a_mistake_in_a_definition_is_shown_on_its_line():
    with pytest.raises(tagwire.DefinitionError, match=r"(?s)mine.yaml:3:10.*3 \| extends: mn.*`mm`"):
        tagwire.Model.from_yaml("format: 1\nname: mine\nextends: mn\n", name="mine.yaml")


def test_a_path_is_never_taken_for_a_built_in_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(tagwire.DefinitionError):
        tagwire.Model(Path("mm"))


def test_choices_add_up_and_the_repr_makes_the_same_model():
    model = tagwire.Model(tagwire.Model("chafon", settings={"dialect": "reader288"}), address=2)
    assert repr(model) == "Model('chafon', settings={'dialect': 'reader288'}, address=2)"
    assert tagwire.Model("mm", address=0x0102).encode("get_power").hex(" ") == "7c 02 01 50 00 00 31"


def test_every_kind_of_value_goes_to_the_wire_and_back():
    assert toy.encode("paint", PAINT) == PAINTED
    [message] = toy.decode(PAINTED, format="raw")
    assert message.fields == PAINT
    assert message.fields["force"] is True


class Colour(enum.IntEnum):
    GREEN = 2


@pytest.mark.parametrize(
    "other",
    [
        {"extra": None},
        {"colour": 2},
        {"colour": Colour.GREEN},
        {"delay": "300ms"},
        {"delay": "0.3 s"},
        {"delay": 30.0},
        {"key": "12 34"},
        {"key": bytearray(b"\x12\x34")},
        {"key": memoryview(b"\x12\x34")},
        {"steps": (7, 8)},
        {"steps": range(7, 9)},
    ],
)
def test_a_value_can_be_written_in_other_ways(other):
    assert toy.encode("paint", PAINT | other) == PAINTED


def test_keywords_and_dotted_names_join():
    rest = {name: value for name, value in PAINT.items() if name not in ("at", "force")}
    assert toy.encode("paint", {"at.x": 1, "at.y": -1, "force": True}, **rest) == PAINTED
    with pytest.raises(tagwire.UsageError, match="`colour` is given twice"):
        toy.encode("paint", PAINT, colour="red")


@pytest.mark.parametrize(
    ("other", "told"),
    [
        ({"color": 1}, "`color`: there is no such field; did you mean `colour`?"),
        ({"at": {"x": 1, "z": 1}}, "`at.z`: there is no such field"),
        ({"colour": "gren"}, "did you mean `green`?"),
        # As text, each of these would pass for another value.
        ({"key": 1234}, "`key`: this holds bytes"),
        ({"delay": b"\x20"}, "`delay`: this holds a number"),
        ({"label": b"\x41"}, "`label`: this holds text"),
        ({"label": 12}, "`label`: this holds text"),
        ({"steps": b"\x07\x08"}, "`steps`: a list is needed"),
        ({"colour": True}, "there is no value `true`"),
        ({"delay": 1.5}, "`delay`"),
        ({"delay": 256}, "256 does not fit"),
        ({"delay": "305ms"}, "can't hold 305ms exactly"),
        ({"delay": 201}, "`force=True` uses it anyway"),
        ({"delay": {1}}, "no field takes a value of the type `set`"),
    ],
)
def test_a_wrong_value_is_named(other, told):
    with pytest.raises(tagwire.UsageError, match=re.escape(told)):
        toy.encode("paint", PAINT | other)


def test_force_passes_the_manuals_range():
    assert toy.encode("paint", PAINT | {"delay": 201}, force=True)[7] == 201


def test_a_readers_frames_can_be_made():
    fields = {"antenna": 1, "tag": {"pc": 0x0800, "epc": b"\xaa\x01"}, "extra": b"", "rssi": -55}
    assert tagwire.Model("mm").encode_message("item", "inventory", fields).hex(" ") == mm(0x20, 2, "01 08 00 AA 01 C9")
    reply = tagwire.Model("mm").encode_message("reply", "get_power", power=26, header={"address": 7})
    assert reply.hex(" ") == mm(0x50, 0, "1A", address=7)


def test_a_layout_can_be_picked():
    model = tagwire.Model(ROOT / "tests/definitions/short_long.yaml")
    assert model.encode("store", data="0102").hex(" ") == "02 20 02 01 02 25"
    assert model.encode("store", data="0102", layout="long").hex(" ") == "03 20 00 02 01 02 25"
    pytest.raises(tagwire.UsageError, model.encode, "store", data="0102", layout="lonk").match("`long`")
