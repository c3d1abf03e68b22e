#!/usr/bin/env python3
"""Builds the programs for a Cortex-M3, runs them in QEMU against the simulator, and prints their sizes.

Give it the `tagwire` command. It fails if a program does, or if one has outgrown its limit.
"""

import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = "thumbv7m-none-eabi"
BUILT = ROOT / "target/board" / TARGET / "release"
PATIENCE = 60
KB = 1024

RAM_LIMIT = 1536
# docs/performance.md has the sizes. These leave a little room for another version of the compiler.
FLASH_LIMITS = {
    "chafon": 15 * KB,
    "chafon_cf": 14 * KB,
    "ex10": 12.5 * KB,
    "m100": 12.5 * KB,
    "mm": 12 * KB,
    "mm_classic": 13 * KB,
    "r2000": 12 * KB,
    "rf385": 17 * KB,
    "silion": 21 * KB,
    "uhf860": 14 * KB,
}

# The simulator's first three tags.
EPCS = {bytes([0xE2, *[0] * 10, number]) for number in (1, 2, 3)}

STACK_TOP = 0x2200_0000
STACK_SEARCHED = 16 * KB


def build() -> None:
    places = ["--manifest-path", str(ROOT / "board/Cargo.toml"), "--target-dir", str(ROOT / "target/board")]
    subprocess.run([ROOT / ".ci/cargo-for", TARGET, "build", "--quiet", "--locked", "--release", *places], check=True)


def flash(program: str) -> int:
    sizes = subprocess.check_output(["arm-none-eabi-size", BUILT / program], text=True)
    code, data = sizes.splitlines()[1].split()[:2]
    return int(code) + int(data)


@contextmanager
def running(command: list[str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def simulated(model: str) -> Iterator[list[str]]:
    """QEMU's arguments for a UART that leads to a simulated reader."""
    with running([sys.argv[1], "simulate", model, "--listen", "127.0.0.1:0"]) as simulator:
        assert simulator.stdout
        yield ["-serial", simulator.stdout.readline().strip().replace("//", "") + ",nodelay=on"]


def qemu(program: Path) -> list[str]:
    machine = ["-machine", "mps2-an385", "-display", "none", "-semihosting-config", "enable=on,target=native"]
    return ["qemu-system-arm", *machine, "-nic", "user,restrict=on", "-kernel", str(program)]


def output_of(program: Path, *arguments: str) -> list[str]:
    done = subprocess.run([*qemu(program), *arguments], capture_output=True, text=True, timeout=PATIENCE, check=False)
    lines = done.stdout.splitlines()
    if done.returncode:
        sys.exit("\n".join([f"{program.name} has failed:", *lines[-8:], done.stderr]))
    return lines


def check_golden() -> None:
    tests = sum(file.read_text().count("#[test]") for file in ROOT.glob("generated/*/src/golden.rs"))
    passed = len(output_of(BUILT / "golden"))
    if passed != tests:
        sys.exit(f"{passed} of {tests} golden tests have run")
    print(f"{passed} golden tests pass")


def check_door() -> None:
    with simulated("m100") as uart:
        told = output_of(BUILT / "door", *uart)
    if told != ["the door opens for E20000000000000000000002"]:
        sys.exit(f"the firmware example says {told}")
    print(told[0])


def stack_used(emulator: subprocess.Popen[str]) -> int:
    """Ends the emulator. Its memory starts as zeros, so the lowest other byte shows how deep the stack has been."""
    with tempfile.TemporaryDirectory() as folder:
        dump = Path(folder, "stack")
        emulator.communicate(f'pmemsave {STACK_TOP - STACK_SEARCHED} {STACK_SEARCHED} "{dump}"\nquit\n', PATIENCE)
        return len(dump.read_bytes().lstrip(b"\0"))


def read_tags(model: str) -> tuple[int, int]:
    """The RAM of a model's reader and inventory, and the whole stack, once it has read every tag."""
    with simulated(model) as uart, socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        to_host = ["-serial", f"tcp:127.0.0.1:{server.getsockname()[1]}", "-monitor", "stdio"]
        with running([*qemu(BUILT / model), *uart, *to_host]) as emulator, server.accept()[0] as line:
            line.settimeout(PATIENCE)
            told, epcs = line.makefile("rb"), set[bytes]()
            ram = int.from_bytes(told.read(4), "little")
            for _ in range(4 * len(EPCS)):
                epcs.add(told.read(told.read(1)[0]))
            if epcs != EPCS:
                sys.exit(f"{model} has read {sorted(epc.hex() for epc in epcs)}")
            return ram, stack_used(emulator)


def check_sizes() -> None:
    print("| Model | Flash | Reader and inventory | Whole stack |\n|---|---:|---:|---:|")
    too_large, start_up = [], flash("nothing")
    for model, limit in FLASH_LIMITS.items():
        code, (ram, stack) = flash(model) - start_up, read_tags(model)
        print(f"| `{model}` | {code:,} | {ram:,} | {stack:,} |", flush=True)
        too_large += [model] * (code > limit or ram > RAM_LIMIT)
    if too_large:
        sys.exit(f"over the limit: {', '.join(too_large)}")


if __name__ == "__main__":
    build()
    check_golden()
    check_door()
    check_sizes()
