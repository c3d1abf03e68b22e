"""What the wheel ships, and the page that describes it."""

import ast
import inspect
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import tagwire

ROOT = Path(__file__).parents[2]
COMMAND = Path(sys.executable).with_name("tagwire")
# Each snippet, and what the page says that it prints.
SNIPPETS = re.findall(
    r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", (ROOT / "docs/python.md").read_text(), re.DOTALL
)


def run(*words, **options):
    return subprocess.run(words, capture_output=True, text=True, check=False, **options)


def test_the_pages_snippets_print_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    assert len(SNIPPETS) == (ROOT / "docs/python.md").read_text().count("```python") > 0
    with tagwire.Simulator("m100", pty=True, tags=2) as simulator:
        for code, printed in SNIPPETS:
            exec(code.replace("/dev/ttyUSB0", simulator.port), names)  # noqa: S102
            assert capsys.readouterr().out == printed


def test_the_pages_test_passes_and_its_other_snippets_have_sound_types(tmp_path):
    *others, last = (code for code, _ in SNIPPETS)
    (tmp_path / "test_page.py").write_text("import tagwire\n" + last)
    assert "1 passed" in run(sys.executable, "-m", "pytest", cwd=tmp_path).stdout
    (tmp_path / "page.py").write_text("\n".join(others))
    assert (
        "Success"
        in run(sys.executable, "-m", "mypy", "--strict", "--allow-redefinition", "page.py", cwd=tmp_path).stdout
    )


def test_the_stubs_are_true(tmp_path):
    checked = run(sys.executable, "-m", "mypy.stubtest", "tagwire", cwd=tmp_path)
    assert checked.returncode == 0, checked.stdout
    stub = ast.parse(Path(tagwire.__file__).with_name("_native.pyi").read_text())
    [message] = (node for node in stub.body if getattr(node, "name", None) == "Message")
    assert ast.get_docstring(message) == tagwire.Message.__doc__
    for getter in (node for node in message.body[1:] if node.decorator_list):
        assert ast.get_docstring(getter) == getattr(tagwire.Message, getter.name).__doc__


@pytest.mark.parametrize("name", tagwire.__all__)
def test_everything_public_has_a_docstring_and_every_exception_is_an_error(name):
    own = getattr(tagwire, name)
    members = [value for key, value in vars(own).items() if not key.startswith("_")] if inspect.isclass(own) else []
    assert all(one.__doc__ for one in [own, *members] if callable(one) or isinstance(one, property))
    assert name.endswith("Error") == (inspect.isclass(own) and issubclass(own, tagwire.Error))


def test_the_package_names_no_model_and_no_command_outside_its_docstrings():
    models = [tagwire.Model(name) for name in tagwire.models()]
    # These are also words of the API, alike for every model.
    shared = {"inventory", "ping", "reset", "sleep", "kill", "lock", "select", "set_password", "set_epc"}
    names = {name for model in models for name in [model.name, *model.commands]} - shared
    for file in [*ROOT.glob("python/src/*.rs"), *ROOT.glob("python/tagwire/*.py")]:
        code = re.sub(r'(?s)""".*?"""', "", file.read_text())
        assert not names & set(re.findall(r'"(\w+)"', code)), file


def test_the_command_is_installed_with_its_exit_statuses():
    assert run(COMMAND, "encode", "mm", "inventory").stdout == "7C FF FF 20 00 00 66\n"
    assert run(COMMAND, "--version").stdout == f"tagwire {tagwire.__version__}\n"
    assert run(COMMAND, "encode", "mm", "set_power", "power=99").returncode == 1
    assert run(COMMAND, "encode", b"\xff").returncode == 2


def test_the_ports_are_those_that_the_command_lists():
    assert list(tagwire.ports()) == [line.split()[0] for line in run(COMMAND, "probe").stdout.splitlines()]


@pytest.mark.parametrize(
    ("words", "status"),
    [("simulate mm --listen 127.0.0.1:0", -signal.SIGINT), ("inventory mm --port sim", 0)],
)
def test_ctrl_c_ends_the_command(words, status):
    # A shell's background jobs inherit a Ctrl-C that is ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([COMMAND, *words.split()], stdout=subprocess.PIPE) as process:
        signal.signal(signal.SIGINT, previous)
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.stdout.read()
    assert process.returncode == status
