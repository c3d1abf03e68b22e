#!/usr/bin/env python3
"""Times `tagwire decode --json` against Python's construct on the same mm frames, and `tagwire check`.

Needs `pip install construct`, GNU time, and `cargo build --release`.
"""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import construct as c
from frames import FRAMES, capture, with_construct

ROOT = Path(__file__).resolve().parent.parent
TOOL = ROOT / "target/release/tagwire"


def with_tagwire(*arguments: str | Path) -> tuple[float, float]:
    """The seconds that it takes, and its peak memory in MB."""
    start = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%M", TOOL, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
    )
    return time.perf_counter() - start, int(done.stderr.split()[-1]) / 1000


block = capture()
lines = subprocess.run(
    [TOOL, "decode", "mm", "--json"], input=block, capture_output=True, check=True
).stdout.splitlines()
assert [bytes.fromhex(json.loads(line)["fields"]["tag"]["epc"]) for line in lines] == with_construct(block)[1]

with tempfile.TemporaryDirectory() as folder:
    repeats = 10_000_000 // len(block) + 1
    small, large = Path(folder, "small.bin"), Path(folder, "large.bin")
    small.write_bytes(block * repeats)
    large.write_bytes(block * repeats * 10)
    rounds = [
        (
            with_construct(block)[0],
            with_tagwire("decode", "mm", "--json", small),
            with_tagwire("decode", "mm", "--json", large),
        )
        for _ in range(5)
    ]
short, _ = min(times[1] for times in rounds)
long, memory = min(times[2] for times in rounds)
ours, theirs = FRAMES * repeats * 10 / long, FRAMES / min(times[0] for times in rounds)
print(f"construct {c.__version__}: {theirs:,.0f} frames/s")
print(f"decode --json: {ours:,.0f} frames/s, {ours / theirs:.0f} times that, in {memory:.0f} MB")
print(f"ten times the input: {long / short:.1f} times as long")
check = min(with_tagwire("check", *ROOT.glob("protocols/*.yaml"))[0] for _ in range(5))
print(f"check of all definitions: {check:.3f} s")
