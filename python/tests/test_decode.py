"""Captures and streams."""

import io
import itertools
import json
import subprocess
import sys
from pathlib import Path

import pytest
import tagwire
from script import MM_GET_POWER, MM_POWER, mm, mm_event

ROOT = Path(__file__).parents[2]
CAPTURE = ROOT / "examples/mm-capture.txt"
EPC = bytes.fromhex("E2003411B802011383258566")
KINDS = ["request", "item", "reply", "request", "reply"]
model = tagwire.Model("mm")


def raw_capture():
    return b"".join(bytes.fromhex(line[1:]) for line in CAPTURE.read_text().splitlines()[1:])


def test_a_message_has_the_values_that_the_manual_gives():
    item = list(model.decode(CAPTURE))[1]
    assert (item.kind, item.name, item.sender, item.offset) == ("item", "inventory", "reader", 0)
    assert item.fields == {"antenna": 0, "tag": {"pc": 0x3000, "epc": EPC}, "extra": b"", "rssi": -55}
    assert item.fields is item.fields
    assert len({item, *model.decode(CAPTURE)}) == len(KINDS)
    assert item.header == {"address": 0xFFFF}
    assert item.frame == bytes.fromhex("CC FF FF 20 02 10 00 30 00") + EPC + b"\xc9\x83"
    assert item.tags == [tagwire.TagRead(EPC, rssi=-55, rssi_dbm=-55.0, antenna=0, pc=0x3000)]
    assert repr(item.tags) == "[<TagRead E2003411B802011383258566 rssi=-55 rssi_dbm=-55.0 antenna=0 pc=12288>]"


@pytest.mark.parametrize(
    "capture",
    [
        CAPTURE.read_text,
        CAPTURE.read_bytes,
        lambda: CAPTURE.read_text().replace("\n", "\r\n").encode("utf-16"),
        lambda: io.StringIO(CAPTURE.read_text()),
        lambda: io.BytesIO(CAPTURE.read_bytes()),
        raw_capture,
        lambda: memoryview(raw_capture()),
    ],
)
def test_a_capture_can_come_in_any_form(capture):
    assert [message.kind for message in model.decode(capture())] == KINDS


def test_an_endless_file_is_decoded_as_it_comes():
    class Endless:
        def read(self, size):
            return bytes.fromhex(mm_event("AA 01")) * 100

    assert len(list(itertools.islice(model.decode(Endless()), 50_000))) == 50_000


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
@pytest.mark.parametrize("has_senders", [True, False])
def test_a_stream_can_be_cut_anywhere_and_a_frame_comes_with_its_last_byte(size, has_senders):
    decoder = model.decoder()
    for line, kind in zip(CAPTURE.read_text().splitlines()[1:], KINDS, strict=True):
        frame, sender = bytes.fromhex(line[1:]), {">": "host", "<": "reader"}[line[0]] if has_senders else None
        *early, last = (decoder.feed(frame[at : at + size], sender) for at in range(0, len(frame), size))
        assert not any(early)
        assert [(message.kind, message.frame) for message in last] == [(kind, frame)]


def test_flushing_finds_the_frame_behind_a_false_start_and_the_stream_goes_on():
    decoder = model.decoder()
    assert decoder.feed(bytes.fromhex("CC FF FF 50 00 F0" + MM_POWER)) == []
    assert [message.kind for message in decoder.flush()] == ["noise", "reply"]
    assert [message.offset for message in decoder.feed(bytes.fromhex(MM_POWER))] == [14]


def test_noise_unknown_frames_and_refusals_say_what_they_are():
    noise, unknown = model.decode(f"< {MM_POWER.replace('CB', 'CA')} {mm(0x77, 0, '01 02')}")
    assert (noise.kind, noise.name, noise.fields, len(noise.frame)) == ("noise", None, {}, 8)
    assert "checksum CA, expected CB" in noise.problem
    assert (unknown.kind, unknown.fields) == ("unknown", {"payload": b"\1\2"})
    [refusal] = tagwire.Model("rf385").decode("< 01 FF 15 01 F8 E6 21")
    assert (refusal.kind, refusal.error) == ("error", "nak")
    assert "A parameter was wrong" in refusal.meaning


def test_strict_raises_at_noise_after_all_before_it():
    messages = model.decode(f"< {MM_POWER} 00 11 {MM_POWER}", strict=True)
    assert next(messages).kind == "reply"
    with pytest.raises(tagwire.CaptureError, match="noise from the reader at byte 8"):
        next(messages)


def test_a_line_that_cannot_be_read_is_named(caplog):
    capture = f"> {MM_GET_POWER}\n< CC FF FF 5O 00 01 1A CB\n"
    list(model.decode(capture))
    assert "line 2" in caplog.text
    with pytest.raises(tagwire.CaptureError) as raised:
        list(model.decode(capture, strict=True))
    assert raised.value.line == 2


def test_advice_names_keywords_and_not_flags(caplog):
    list(tagwire.Model("m100").decode(CAPTURE))
    assert '`Model("mm")` explains 100%' in caplog.text
    ex10 = tagwire.Model("ex10")
    assert "`reply_to=`" in next(ex10.decode("< 02 00 33 00")).problem
    assert next(ex10.decode("02 00 33 00", reply_to="finish_firmware")).kind == "reply"


def test_a_files_name_is_not_taken_for_its_text_and_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(tagwire.UsageError, match="pathlib.Path"):
        list(model.decode(str(CAPTURE)))
    pytest.raises(tagwire.UsageError, list, model.decode("gone.txt")).match("pathlib.Path")
    with pytest.raises(tagwire.FileError, match="gone.txt") as raised:
        list(model.decode(tmp_path / "gone.txt"))
    assert isinstance(raised.value, OSError)


def test_detect_finds_the_model():
    best = tagwire.detect(CAPTURE)[0]
    assert (repr(best.model), best.share) == ("Model('mm')", 1.0)
    assert tagwire.detect(b"") == []


@pytest.mark.parametrize("name", tagwire.models())
def test_a_recorded_session_decodes_as_the_command_decodes_it(name, tmp_path):
    with tagwire.open(name, "sim", record=tmp_path / "session.txt", timeout=0.3) as reader:
        for work in (lambda: list(reader.inventory(rounds=1)), reader.config):
            try:
                work()
            except tagwire.UsageError as lack:
                assert "as its definition has no" in str(lack) or "reports no tags" in str(lack)
    command = [sys.executable, "-m", "tagwire", "decode", name, "--json", tmp_path / "session.txt"]
    lines = [json.loads(line) for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines()]
    ours = [(own.kind, own.name, own.fields) for own in reader.model.decode(tmp_path / "session.txt")]
    as_json = json.loads(json.dumps(ours, default=lambda data: data.hex().upper()))
    assert as_json == [[line["kind"], line["name"], line["fields"]] for line in lines] != []
