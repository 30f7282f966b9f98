"""The manual's examples run, and its links and lists are complete."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest

import powerdiv
from powerdiv.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(text_of(page))], ids=lambda page: page.name
)
def test_the_examples(page, tmp_path, monkeypatch, capsys):
    """`$ cat` shows a file, so here it writes one."""
    monkeypatch.chdir(tmp_path)
    for kind, example in EXAMPLE.findall(text_of(page)):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(example, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(test) == (0, example.count(">>>")), capsys.readouterr().out
            continue
        for step in re.split(r"^\$ ", example, flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            program, *arguments = shlex.split(command)
            if program == "cat":
                Path(*arguments).write_text(shown, encoding="utf-8")
            else:
                assert (program, main(arguments)) == ("powerdiv", 0)
                printed = capsys.readouterr().out
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links(page):
    assert [
        link for link in re.findall(r"\]\(([^)#]+)", text_of(page)) if not (page.parent / link).exists()
    ] == []


def test_the_reference_lists_every_public_name_and_note_code():
    source = "".join(map(text_of, (ROOT / "engine").rglob("*.py")))
    names = {*powerdiv.__all__, *re.findall(r'Note\(\s*"([a-z-]+)"', source)}
    assert names - set(re.findall(r"`([\w-]+)", text_of(ROOT / "docs" / "reference.md"))) == set()


@pytest.mark.parametrize(
    "name", [name for name in powerdiv.__all__ if inspect.isfunction(getattr(powerdiv, name))]
)
def test_each_public_function_documents_its_parameters_with_an_example(name, capsys):
    function = getattr(powerdiv, name)
    text = inspect.getdoc(function)
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"^(\S.*?)(?: : .*)?\n    ", text, re.MULTILINE))))
    assert set(inspect.signature(function).parameters) <= listed
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0))
    assert tried and not failed, capsys.readouterr().out
