"""Tag access, configuration and probing, against the simulator."""

import logging
from contextlib import contextmanager

import pytest
import tagwire
from script import serving


@contextmanager
def simulated(model, **options):
    with tagwire.Simulator(model, **options) as simulator, tagwire.open(model, simulator.port) as reader:
        yield simulator, reader


@pytest.mark.parametrize("model", ["mm", "m100", "r2000", "chafon", "silion"])
def test_only_the_named_tag_is_written_and_renamed(model):
    with simulated(model, tags=2) as (simulator, reader):
        other, before = simulator.tags
        tag = reader.tag(before.epc)
        tag.write("user", b"\xc0\xff\xee\x01", start=1)
        tag.set_epc("AAAA BBBB")
        assert (tag.epc, tag.read("user", words=3)) == (b"\xaa\xaa\xbb\xbb", b"\0\0\xc0\xff\xee\x01")
        assert tag.read("tid") == before.tid
        untouched, changed = simulator.tags
        assert (untouched, changed.epc, changed.user[:6]) == (other, tag.epc, b"\0\0\xc0\xff\xee\x01")


@pytest.mark.parametrize("spelled", ["C0FFEE01", "0xc0ffee01", "C0:FF:EE:01", "c0-ff-ee-01", "0xC0, 0xFF, 0xEE, 0x1"])
def test_hex_is_spelled_as_for_the_command(spelled):
    own = b"\xc0\xff\xee\x01"
    with simulated("m100", tags=["AAAA", own]) as (simulator, reader):
        tag = reader.tag(spelled)
        tag.write("user", spelled)
        tag.set_password("kill", spelled)
        assert (simulator.tags[1].user[:4], simulator.tags[1].reserved[:4]) == (own, own)
        pytest.raises(tagwire.UsageError, tag.write, "user", "C0FFE").match("`data`: `C0FFE` has an odd number")


def test_a_lock_keeps_out_whoever_lacks_the_password():
    with simulated("m100", tags=1) as (simulator, reader):
        tag = reader.tag()
        tag.set_password("access", "12345678")
        assert simulator.tags[0].reserved == bytes.fromhex("00000000 12345678")
        tag.lock("user")
        refused = pytest.raises(tagwire.TagError, reader.tag().write, "user", b"NO")
        assert refused.match("give it with `password=`")
        assert (refused.value.kind, refused.value.may_have_changed) == ("locked", False)
        assert refused.value.meaning in str(refused.value)
        assert pytest.raises(tagwire.TagError, reader.tag(password=1).read, "tid").value.kind == "wrong_password"
        tag.unlock("user")
        reader.tag().write("user", b"OK")


def test_a_kill_and_a_permanent_lock_need_yes():
    with simulated("m100", tags=["AAAA kill=0000ABCD", "BBBB"]) as (simulator, reader):
        tag = reader.tag("AAAA")
        pytest.raises(tagwire.UsageError, tag.kill, 0xABCD).match("yes=True")
        pytest.raises(tagwire.UsageError, tag.lock, "user", permanent=True).match("yes=True")
        tag.write("user", b"OK")
        tag.lock("user", permanent=True, yes=True)
        pytest.raises(tagwire.TagError, tag.write, "user", b"NO")
        tag.kill(0xABCD, yes=True)
        assert [own.epc for own in simulator.tags] == [b"\xbb\xbb"]
        assert pytest.raises(tagwire.TagError, reader.tag, "AAAA").value.kind == "no_tag"
        simulator.add_tag("AAAA kill=0000ABCD")
        pytest.raises(tagwire.UsageError, tag.kill, 0xABCD, yes=True).match("find it again")
    assert len(simulator.tags) == 2


def test_a_tag_is_given_up_only_if_its_epc_may_have_changed():
    with simulated("m100", tags=["AAAA access=00000001 locked=epc"]) as (simulator, reader):
        tag = reader.tag()
        pytest.raises(tagwire.TagError, tag.set_epc, "BBBB")
        tag.read("tid")
        simulator.close()
        pytest.raises(tagwire.PortError, tag.set_epc, "BBBB")
        pytest.raises(tagwire.UsageError, tag.read, "tid").match("find it again")


def test_a_tag_that_may_share_its_epc_is_killed_only_if_that_is_allowed():
    with simulated("m100", tags=["AAAA kill=0000ABCD"] * 2) as (simulator, reader):
        refused = pytest.raises(tagwire.TagError, reader.tag("AAAA").kill, 0xABCD, yes=True)
        assert refused.match("allow_shared_epc=True")
        assert (refused.value.kind, len(simulator.tags)) == ("ambiguous", 2)


def test_several_tags_are_listed_and_what_the_model_lacks_is_said():
    with simulated("ex10") as (_, reader):
        pytest.raises(tagwire.TagError, reader.tag).match("3 tags are in reach; name one with `epc=`\n  E200")
        tag = reader.tag("E20000000000000000000001")
        pytest.raises(tagwire.UsageError, tag.lock, "epc").match("ex10 can't")
        pytest.raises(tagwire.UsageError, tag.read, "usr").match("`user`")
        pytest.raises(tagwire.UsageError, tag.write, "user", b"odd").match("whole words")


def test_each_tag_of_an_inventory_can_be_read_within_the_loop():
    with simulated("r2000") as (simulator, reader):
        tids = {read.epc: reader.tag(read.epc).read("tid") for read in reader.inventory(rounds=1)}
        assert tids == {tag.epc: tag.tid for tag in simulator.tags}


@pytest.mark.parametrize("model", ["mm", "m100", "chafon", "chafon_cf", "r2000", "silion", "uhf880"])
def test_power_and_region_are_alike_for_every_model(model):
    with simulated(model) as (_, reader):
        reader.configure(power=21, region="europe")
        config = reader.config()
        assert (config["power"], config["region"]) == (21.0, "europe")
        assert reader.configure(power=config["power"]) == []


def test_a_change_is_told_with_what_it_still_needs_and_a_dry_run_makes_none(caplog):
    caplog.set_level(logging.INFO)
    with simulated("mm") as (_, reader):
        change = tagwire.Change("power", "26 dBm", "20 dBm")
        assert reader.configure(power=20, dry_run=True) == reader.configure(power="20dBm") == [change]
        assert "`store=True`" in caplog.text
        pytest.raises(tagwire.UsageError, reader.configure, power=21, regoin="us").match("did you mean `region`")
        assert reader.call("get_power").fields == {"power": 20}


def test_a_saved_configuration_makes_another_reader_alike(tmp_path):
    with simulated("m100") as (_, first), simulated("m100") as (_, second):
        first.configure({"query.q": 7}, power=18.5)
        first.config().save(tmp_path / "gate.yaml")
        assert {change.name for change in second.configure(load=tmp_path / "gate.yaml")} == {"power", "query.q"}
        assert second.config() == first.config()
        (tmp_path / "gate.yaml").write_text("power: 20\nchanel: 1\n")
        pytest.raises(tagwire.DefinitionError, second.configure, load=tmp_path / "gate.yaml").match("gate.yaml:2")


@pytest.mark.parametrize("model", sorted(set(tagwire.models()) - {"llrp", "uhf860"}))
def test_a_config_can_be_put_back(model):
    with tagwire.open(model, "sim") as reader:
        before = reader.config()
        assert reader.configure(power=17) != []
        reader.configure(before)
        assert reader.config() == before


def test_a_nested_value_is_the_same_as_its_dotted_name():
    with tagwire.open("m100", "sim") as reader:
        assert reader.configure(query={"q": 7}) == [tagwire.Change("query.q", "4", "7")]


def test_probing_finds_model_and_speed():
    with tagwire.Simulator("m100", pty=True, baud=57600) as simulator:
        [match] = tagwire.probe(simulator.port, models=["mm", "m100"])
        assert (repr(match.model), match.baud, match.is_best) == ("Model('m100')", 57600, True)
        with tagwire.open("auto", simulator.port) as reader:
            assert len(list(reader.inventory(rounds=1))) == 3


def test_auto_finds_the_framing_and_the_setting():
    for model in (tagwire.Model("ex10", framing="tcp"), tagwire.Model("chafon", settings={"dialect": "reader288"})):
        with tagwire.Simulator(model) as simulator, tagwire.open("auto", simulator.port) as reader:
            assert repr(reader.model) == repr(model)


def test_auto_picks_none_of_several_and_silence_is_an_error():
    with tagwire.Simulator("uhf880") as simulator:
        pytest.raises(tagwire.ReaderError, tagwire.open, "auto", simulator.port).match("rf385.*uhf880")
    with serving(lambda peer: peer.take(1 << 20)) as port:
        pytest.raises(tagwire.NoAnswerError, tagwire.probe, port, models="mm").match("nothing came")
