"""Runs every example in the README, the docs, the docstrings and --help."""

import doctest
import re
import shlex
from pathlib import Path

import kerdock as kd
import pytest
from oracles import public_objects

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
DOCSTRINGS = [
    doctest.DocTestParser().get_doctest(value.__doc__, {"kd": kd}, name, None, None)
    for name, value in sorted(
        {"kerdock": kd, "kerdock.rb": kd.rb, **dict(public_objects())}.items()
    )
    if ">>>" in (value.__doc__ or "")
]
COMMANDS = ["", "sample", "prepare", "shorten", "verify", "sweep", "weights", "logical", "rb"]


def assert_passes(test):
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0


@pytest.mark.parametrize("test", DOCSTRINGS, ids=lambda test: test.name)
def test_docstring(test, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_passes(test)


def run_console(block, cli):
    for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE):
        outcome = cli(line.removeprefix("kerdock "))
        assert outcome.status == 0, outcome.err
        assert doctest.OutputChecker().check_output(shown, outcome.out, FLAGS), outcome.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, cli, capfd):
    """A page's blocks share their names and their directory. CI runs those that install."""
    names = {}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
        capfd.readouterr()
        if language == "python":
            exec(block, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert_passes(test)
            names = test.globs
        elif language == "console":
            run_console(block, cli)
        else:
            assert language in ("sh", "text") and "\nkerdock " not in f"\n{block}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_tests_exist(page):
    text = page.read_text()
    for target in re.findall(r"\]\((?!https:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    sources = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    for name in re.findall(r"`(test_\w+)`", text):
        assert f"def {name}(" in sources, name


@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples(cli, command):
    examples = re.findall(r"^  kerdock (.*)", cli(f"{command} --help").out, re.MULTILINE)
    assert examples
    for example in examples:
        assert cli(example).status == 0
        if command == "rb":
            assert example in cli(f"rb {shlex.split(example)[1]} --help").out
