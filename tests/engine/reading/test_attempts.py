"""What the preview starts from, and the options that correct it."""

import pickle
from dataclasses import replace

import pytest

from powerdiv import InputError
from powerdiv.basics.hints import Hint, HintedMessage, without_hints
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import attempt, first_attempt
from powerdiv.reading.source import Variable

TRIAL = "Arm,Better,Worse,Score\nDrug,22,13,7\nPlacebo,3,13,9\nPilot,4,4,1\n"


def cases(header, line):
    return "\n".join([header, *map(line, range(24))])


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        (
            cases(
                "Timestamp,Name,Comments,Age,Sex,Vote",
                lambda k: (
                    f"2024-03-0{k % 2 + 1} 10:00,P{k},{'ok' * (k % 2)},{20 + k % 15},{'MF'[k % 2]},{k % 3}"
                ),
            ),
            ("Sex", "Vote", None),
        ),
        (cases("Obs,wave,q1,q2", lambda k: f"{k + 1},1,{k % 2},{k % 3}"), ("q1", "q2", None)),
        (cases("id,a,b,weight", lambda k: f"{k},{k % 2},{k % 3},{60 + k}"), ("a", "b", None)),
        ("Survey\n\na,b,people\n1,1,22\n1,2,13\n2,1,3\n2,2,13", ("a", "b", "people")),
        ("a,b,mean\n1,1,2.5\n1,2,1.3\n2,1,3.1\n2,2,1.7", ("a", "b", None)),
        ("colour,Freq\n" + "\n".join(f"{c},{ord(c)}" for c in "abcdefg"), ("colour", None, "Freq")),
    ],
)
def test_the_first_choice_of_columns(text, chosen):
    options = attempt(text, ReadOptions(), None, TaskControl()).as_raw_data()
    assert (options.rows, options.columns, options.weight) == chosen


def test_a_source_with_variables_is_raw_data():
    before = first_attempt("a,b\n1,1\n1,2\n2,1\n2,1\n", TaskControl())
    before = replace(before, source=replace(before.source, variables=(Variable(), Variable())))
    result = attempt(before.content, ReadOptions(), before, TaskControl())
    assert result.table.counts.tolist() == [[1, 1], [2, 0]] and not result.is_certain


def test_only_the_command_lines_hints_are_stripped():
    message = HintedMessage("Say so", Hint("--column-role 4=count"), ". See “a (--x).”")
    assert message == "Say so (--column-role 4=count). See “a (--x).”"
    assert without_hints(str(pickle.loads(pickle.dumps(InputError(message))))) == "Say so. See “a (--x).”"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"row_roles": {0: "total"}}, "number of a row is 0"),
        ({"row_roles": {"5": "total"}}, "by its number"),
        ({"column_roles": {2: "sum"}}, "role of column 2"),
        ({"column_roles": [2]}, "must map numbers"),
        ({"rows": "Arm", "counts": True}, "one or the other"),
        ({"rows": "Arm", "row_roles": {2: "total"}}, "only be ignored"),
    ],
)
def test_bad_roles_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        ReadOptions(**options)


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        (TRIAL, "--counts --column-role 4=derived --row-role 4=ignored", "df = 1, n = 51"),
        (TRIAL, "--column-role 2-3=count --column-role 4=Ignored", "df = 2, n = 59"),
        (
            "a,b\nx,u\nx,v\ny,u\ny,v\nz,z\nz,u\n",
            "--rows a --columns b --row-role 6,7=ignored",
            "df = 1, n = 4",
        ),
        (TRIAL, "--row-role 4", "takes N=ROLE"),
        (TRIAL, "--row-role 4-2=total", "takes N=ROLE"),
        (TRIAL, "--row-role 3-4=total --row-role 4=count", "Row 4 has two roles"),
    ],
)
def test_roles_on_the_command_line(text, arguments, words, run):
    assert words in run(f"test FILE {arguments}", text)
