"""Three-way tables. The print-outs are those of R 4.2 and pandas for the counts in `CLINICS`."""

import numpy as np
import pytest

from notes import codes
from powerdiv import InputError, Table
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data.loading import first_load
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.objects import read_objects
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import first_attempt

CLINICS = [[36, 4], [8, 2], [3, 7], [14, 26]]
NAMES = ("Hill: New", "Hill: Old", "Vale: New", "Vale: Old")
LIST = "clinic,arm,result,n\n" + "".join(
    f"{name.replace(': ', ',')},{result},{count}\n"
    for name, row in zip(NAMES, CLINICS, strict=True)
    for result, count in zip(("Good", "Poor"), row, strict=True)
)
CHOICE = {"rows": "arm", "columns": "result", "layers": "clinic"}
R_LAYER = ", , clinic = {}\n\n     result\narm   Good Poor\n  New {:4} {:4}\n  Old {:4} {:4}\n\n"
REPEATED = "clinic,arm,Good,Poor\nHill,New,36,4\nHill,Old,8,2\nVale,New,3,7\nVale,Old,14,26\n"


@pytest.mark.parametrize(
    "text",
    [
        R_LAYER.format("Hill", 36, 4, 8, 2) + R_LAYER.format("Vale", 3, 7, 14, 26),
        ", , Hill\n\n    Good Poor\nNew   36    4\nOld    8    2\n\n"
        ", , Vale\n\n    Good Poor\nNew    3    7\nOld   14   26\n",
        "           result Good Poor\nclinic arm                 \nHill   New          36    4\n"
        "       Old           8    2\nVale   New           3    7\n       Old          14   26\n",
        "result      Good  Poor\nclinic arm            \nHill   New    36     4\n       Old     8     2\n"
        "Vale   New     3     7\n       Old    14    26",
        "          Good Poor\n                   \nHill New    36    4\n     Old     8    2\n"
        "Vale New     3    7\n     Old    14   26\n",
        REPEATED,
        "clinic,arm,Good,Poor\nHill,New,36,4\nVale,New,3,7\nVale,Old,14,26\nHill,Old,8,2\n",
        "Trial\n\n,,Good,Poor\nHill,New,36,4\n,Old,8,2\nVale,New,3,7\n,Old,14,26\n\nSource: ours\n",
        "\tGood\tPoor\nHill\t\t\nNew\t36\t4\nOld\t8\t2\nVale\t\t\nNew\t3\t7\nOld\t14\t26\n",
        "Hill\n,Good,Poor\nNew,36,4\nOld,8,2\n\nVale\n,Good,Poor\nOld,14,26\nNew,3,7\n",
        "Hill,Good,Poor\nNew,36,4\nOld,8,2\n\nVale,Good,Poor\nNew,3,7\nOld,14,26\n",
        "clinic,arm,Good,Poor\nHill,,,\n,New,36,4\n,Old,8,2\nVale,,,\n,New,3,7\n,Old,14,26\n",
        "Hill\n     Good Poor\nNew    36    4\nOld     8    2\n\n"
        "Vale\n     Good Poor\nNew     3    7\nOld    14   26\n",
        "clinic,arm,Good,Poor,Total\nHill,New,36,4,40\n,Old,8,2,10\n,Total,44,6,50\nVale,New,3,7,10\n"
        ",Old,14,26,40\n,Total,17,33,50\nTotal,New,39,11,50\n,Old,22,28,50\n,Total,61,39,100\n",
        "clinic,arm,Good,Poor\nHill,New,36,4\n,Old,8,2\nHill Total,,44,6\nVale,New,3,7\n,Old,14,26\n"
        "Vale Total,,17,33\nGrand Total,,61,39\n",
        ",Good,Poor\nHill\nNew,36,4\nOld,8,2\nTotal,44,6\nVale\nNew,3,7\nOld,14,26\nTotal,17,33\nTotal,61,39\n",
        ",Good,Poor\nHill\nNew,36,4\nOld,8,2\nVale\nNew,3,7\nOld,14,26\nTotal,61,39\n",
        "clinic,arm,Good,Poor,% good\nHill,New,36,4,90\nHill,Old,8,2,80\nVale,New,3,7,30\nVale,Old,14,26,35\n",
    ],
)
def test_layers_are_read_for_certain(text):
    result = first_attempt(text, TaskControl())
    assert result.is_certain, (result.problem, result.table and result.table.notes)
    table = result.table
    assert (table.counts.tolist(), table.row_names) == (CLINICS, NAMES)
    assert table.column_labels == ("Good", "Poor")
    assert ("totals-removed" in codes(table)) == ("Total" in text)


@pytest.mark.parametrize(
    "text",
    [
        ", , 1\n\n     [,1] [,2]\n[1,]   36    4\n[2,]    8    2\n\n"
        ", , 2\n\n     [,1] [,2]\n[1,]    3    7\n[2,]   14   26\n",
        ", , z = 1\n\n   y\nx    0  1\n  0 36  4\n  1  8  2\n\n, , z = 2\n\n   y\nx    0  1\n  0  3  7\n  1 14 26\n",
        "clinic,arm,0,1,All\n1,0,36,4,40\n1,1,8,2,10\n2,0,3,7,10\n2,1,14,26,40\nAll,,61,39,100\n",
        ",0,1\n1\nNo,36,4\nYes,8,2\n2\nNo,3,7\nYes,14,26\n",
        "Trial\narm,0,1\n1\nNew,36,4\nOld,8,2\n2\nNew,3,7\nOld,14,26\n",
        "clinic,arm,events,N\n1,New,36,40\n1,Old,8,10\n2,New,3,10\n2,Old,14,40\n",
        "z,x,a,b\n1,u,36,4\n,v,8,2\n2,u,3,7\n,v,14,26\nSum,u,39,11\n,v,22,28\n",
    ],
)
def test_codes_sizes_and_sums_are_not_counts(read, text):
    table = read(text)
    assert (table.counts.tolist(), table.layers) == (CLINICS, ("1", "1", "2", "2"))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (REPEATED + "Total,,61,40\n", "totals-mismatch"),
        (REPEATED + "Total,New,39,11\nTotal,Old,22,29\n", "totals-mismatch"),
        (REPEATED + "All,New,39,11\nAll,Old,22,29\n", "totals-mismatch"),
        (",,A,B\nRed,Antal,10,30\n,Osuus,25,75\nBlue,Antal,12,8\n,Osuus,60,40\n", "percentages-removed"),
        (",G,P\nCounts\nNew,30,10\nOld,8,2\nPercent\nNew,75,25\nOld,80,20\n", "percentages-removed"),
        (",G,P\nAntal\nNew,30,10\nOld,8,2\nOsuus\nNew,75,25\nOld,80,20\n", "percentages-removed"),
        (",G,P\nHill\nNew,36,4\nOld,8,2\nVale\nNew,3,7\nOld,14,26\nSource,2024\n", "rows-ignored"),
        (REPEATED + "Dale,Old,1,2\n", "blank-as-zero"),
        (REPEATED + "Vale,NA,1,2\n", "missing-dropped"),
        (",,A,B\nSmoker,Yes,10,20\n,No,40,30\nDiabetic,Yes,5,8\n,No,45,42\n", "role-guessed"),
    ],
)
def test_what_is_assumed_is_noted(read, text, code):
    assert code in codes(read(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            R_LAYER.format("Hill, sex = F", 1, 2, 3, 4) + R_LAYER.format("Hill, sex = M", 5, 6, 7, 8),
            "four variables",
        ),
        (
            "a,b,c,X,Y\n"
            + "".join(
                f"{a},{b},{c},{ord(a) * ord(c) % 37},{ord(b) * ord(c) % 41}\n"
                for a in "pq"
                for b in "rs"
                for c in "tu"
            ),
            "four variables",
        ),
        (
            "a,b,c,X,Y\n1,1,1,5,16\n,,2,7,18\n,2,1,9,13\n,,2,4,15\n2,1,1,6,12\n,,2,8,11\n,2,1,3,19\n,,2,2,14\n",
            "four variables",
        ),
        (REPEATED.replace("14", "l4"), "Row 5, column 3"),
        (REPEATED + "Dale,,5,5\n", "“Dale” has counts but no label"),
        ("Hill\n,Good,Poor\nNew,36,4\nOld,8,2\nVale\n,Poor,Good\nNew,7,3\nOld,26,14\n", "only one table"),
    ],
)
def test_refusals(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_list_of_three_variables_is_layers_and_only_r_s_own_says_which(read):
    table = read(LIST)
    assert (table.counts.tolist(), table.row_names) == (CLINICS, NAMES)
    assert [read(LIST, **each.options).layer_title for each in table.alternatives] == ["arm", "result"]
    assert not read(LIST.replace(",n\n", ",Freq\n")).alternatives


@pytest.mark.parametrize(
    "text",
    [
        "site,event.new,n.new,event.old,n.old\nHill,36,40,8,10\nVale,3,10,14,40",
        "Study,Ill T,Total T,Ill C,Total C\nHill,36,40,8,10\nVale,3,10,14,40",
        ",New,,Old,\n,n,N,n,N\nHill,36,40,8,10\nVale,3,10,14,40",
        "Study,New,Old\nHill,36/40,8/10\nVale,3/10,14/40",
        ",Hill,,Vale,\n,Good,Poor,Good,Poor\nNew,36,4,3,7\nOld,8,2,14,26",
    ],
)
def test_studies_in_rows_and_layers_across_the_top(read, text):
    table = read(text)
    assert (table.counts.tolist(), table.layers) == (CLINICS, ("Hill", "Hill", "Vale", "Vale"))


@pytest.mark.parametrize(
    "text",
    [
        ",New,,Old,\n,Good,Poor,Good,Poor\nHill,36,4,8,2\nVale,3,7,14,26",
        ",New good,New poor,Old good,Old poor\nHill,36,4,8,2\nVale,3,7,14,26",
        "trial,tpos,tneg,cpos,cneg\nHill,36,4,8,2\nVale,3,7,14,26",
    ],
)
def test_the_other_side_is_offered_as_the_layers(read, text):
    assert read(text, **read(text).alternatives[0].options).counts.tolist() == CLINICS
    assert read(text, layers_in="none").counts.tolist() == [[36, 4, 8, 2], [3, 7, 14, 26]]


def test_a_list_of_two_variables_has_no_layers(read):
    table = read("arm,result,n,%\nNew,Good,36,72\nNew,Poor,4,8\nOld,Good,8,16\nOld,Poor,2,4\n")
    assert (table.counts.tolist(), table.layers) == (CLINICS[:2], ())


def test_the_most_layers_and_rows(read):
    counts = np.random.default_rng(1).integers(1, 90, (1000, 3))
    rows = [f"site {k // 5},{'abcde'[k % 5]},{a},{b},{c}\n" for k, (a, b, c) in enumerate(counts)]
    assert (read("site,arm,x,y,z\n" + "".join(rows)).counts == counts).all()


def test_a_list_by_layers_loses_its_totals(read):
    sums = "Sum,New,Good,39\nSum,New,Poor,11\nSum,Old,Good,22\nSum,Old,Poor,28\n"
    table = read(LIST + sums, **CHOICE, weight="n")
    assert (table.counts.tolist(), table.row_names, table.layer_title) == (CLINICS, NAMES, "clinic")
    assert "totals-removed" in codes(table)


def test_cases_give_every_layer_every_row(read):
    table = read("clinic,arm,result\nc10,a,x\nc2,a,y\nc2,b,x\n,b,y\n", **CHOICE)
    assert table.row_names == ("c2: a", "c2: b", "c10: a", "c10: b")
    assert table.counts.tolist() == [[0, 1], [1, 0], [1, 0], [0, 0]] and codes(table) == ["missing-dropped"]
    with pytest.raises(InputError, match="three different columns"):
        read(LIST, rows="arm", layers="clinic")


def test_an_origin_keeps_and_exchanges_its_layers():
    options = ReadOptions(**CHOICE, weight="n")
    tabulation, dataset = first_load(LIST, None, open_source(LIST, options), options, TaskControl())
    editable = dataset.counted(tabulation)
    assert editable.table().row_names == NAMES
    assert dataset.counted(tabulation.with_rows("clinic")).table().row_names[1] == "New: Vale"
    assert dataset.counted(tabulation.with_layers("result")).table().column_labels == ("Hill", "Vale")
    assert dataset.counted(tabulation.with_layers("")).table().counts.tolist() == [[11, 39], [28, 22]]
    assert not tabulation.with_columns("").layers


def test_objects_keep_their_layers_or_learn_how_to_have_them():
    table = read_objects(Table([[1, 2], [3, 4], [5, 6], [9, 12]], layers=list("aabb")), None)[0]
    assert table.layers == tuple("aabb") and codes(table) == ["possible-totals"]
    for counts in (np.ones((2, 2, 2)), [CLINICS[:2], CLINICS[2:]]):
        with pytest.raises(InputError, match=r"layers=\["):
            read_objects(counts, None)
