"""A reading gives the table that was meant, or says what it doubts. Every expected value is by construction."""

import numpy as np
import pytest

from layouts import LAYOUTS, printed, reading_of
from notes import doubts
from powerdiv import InputError, analyze
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.roles import Unreadable
from tables import KIDNEY


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_printed_table_comes_back_or_is_doubted(layout):
    random, right = np.random.default_rng(12), 0
    for _ in range(TRIES := 60):
        text, counts, expected = printed(layout, random)
        try:
            table = reading_of(text).table
        except InputError:
            right += layout == "coded_cases"
            continue
        is_right = table.counts.tolist() == counts.tolist() and table.expected == (
            None if expected is None else tuple(expected)
        )
        assert is_right or doubts(table), text
        assert layout != "clean" or (is_right and not table.notes), text
        right += is_right
    # Refusing or doubting everything would be safe, and useless.
    assert right >= (0.7 if layout == "frequency_list" else 0.9) * TRIES


@pytest.mark.parametrize(
    "text",
    [
        "Arm,Responders\nDrug,22/35\nPlacebo,3/16",
        "Arm,Yes,No\nDrug,22/35,13/35\nPlacebo,3/16,13/16",
        "Role,Yes,No\nResidents,22,13\nAttendings,3,13",
        "Count of id,Column Labels,,\nRow Labels,0,1,Grand Total\n1,22,13,35\n2,3,13,16\nGrand Total,25,26,51",
        "Arm,Yes,No\nExp,22,13\nControl,3,13",
        "Kit,+,-,Total\n+,22(a),13(b),35\n-,3(c),13(d),16\nTotal,25,26,51",
        "Arm,Yes,No,Comment\nDrug,22,13,Recounted\nPlacebo,3,13,",
        "Arm,Visitors,Orders,Rate,Basket\nOld,35,22,62.86%,$31.20\nNew,16,3,18.75%,$30.10",
        '"","0","2+"\n"18",22,13\n"25",3,13',
        "Arm,n,N,%\nDrug,22,35,63\nPlacebo,3,16,19\nTotal,25,51,49",
        ",Patients,Controls\nSmokes,22,13\nNever,3,13",
        "ID,Site,5%,10%\n101,North,22,13\n107,South,3,13",
        "Degree,Yes,No\nNone,22,13\nCum laude,3,13",
        "a,b,count\n0,1,22\n,2,13\n1,1,3\n,2,13",
        "Arm,Y,N\nDrug,22,13\nPlacebo,3,13",
        "Arm,Yes\nDrug (n = 35),22 (63%)\nPlacebo (n = 16),3 (19%)",
        ",Yes,No\nMale n,22,13\nMale %,63,37\nFemale n,3,13\nFemale %,19,81",
        ",Yes,No\nMale,22,13\n,62.9%,37.1%\nFemale,3,13\n,18.8%,81.2%",
        ",Yes,No\nMale,22,13\n,(17.2),(17.8)\nFemale,3,13\n,(7.8),(8.2)",
        "Arm,Yes,No\nDrug,62.9 (22),37.1 (13)\nPlacebo,18.8 (3),81.2 (13)",
        "Arm,Yes,No,Odds ratio (95% CI),p\nDrug,22,13,7.3 (1.8 to 31),0.003\nPlacebo,3,13,reference,",
        ",,,Yes,No,Total\nSex,Male,Count,22,13,35\n,,% within Sex,62.9%,37.1%,100.0%\n,Female,Count,3,13,16\n"
        ",,% within Sex,18.8%,81.2%,100.0%\nTotal,,Count,25,26,51\n,,% within Sex,49.0%,51.0%,100.0%",
        "Row Labels,0,1,Grand Total\n1,22,13,35\n2,3,13,16\nGrand Total,25,26,51",
        "treated,cured,n\n0,0,22\n0,1,13\n1,0,3\n1,1,13",
        ",sex,ill,Freq\n1,Male,Yes,22\n2,Female,Yes,3\n3,Male,No,13\n4,Female,No,13",
    ],
)
def test_layouts_that_need_no_look(text):
    table = reading_of(text).table
    assert (table.counts.tolist(), doubts(table)) == (KIDNEY, [])


def test_every_cell_has_its_role():
    roles = reading_of("A title\n,Yes,No,<NA>,Total,%\nM,22,13,1,36,63\nF,3,13,0,16,19").roles
    assert [roles[3, j] for j in range(1, 7)] == ["label", "count", "count", "missing", "total", "derived"]
    assert roles[2, 2] == "label" and (1, 1) not in roles


def test_observed_beside_expected_fills_in_the_shares():
    table = reading_of("\tRed\tPink\tWhite\nObserved\t36\t48\t16\nExpected\t25\t50\t25").table
    assert (analyze(table).statistic, EditableTable.of(table).shares) == (
        pytest.approx(8.16),
        ("25", "50", "25"),
    )
    assert analyze(table, expected=[36, 48, 16]).statistic == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Site,Low,High,Other\nN,<5,12,7\nS,<5,27,9", ["Row 2, column 2", "<5"]),
        ("Site,Low,High\nN,12,NA\nS,27,NA", ["Row 2, column 3", "NA"]),
        ("Arm,Events,%\nDrug,22,62.9\nPlacebo,3,18.8", ["groups whose sizes are not given"]),
        ("Arm,Responders\nDrug,22 (63%)\nPlacebo,3 (19%)", ["groups whose sizes are not given"]),
        (",Drug (n=35),Placebo (n=16)\nFever,30,9\nRash,22,12", ["counted once"]),
        (",Drug,Placebo\nFever,22/35,3/16\nRash,2/35,5/16", ["several tables"]),
        ("Colour,Observed,Expected\nRed,5,\nBlue,7,6", ["expected value", "row “Red”"]),
        ("a,b\n" + "0,1\n1,1\n0,0\n" * 4, ["raw data", "--counts"]),
        ("sex,cured\n" + "M,1\nF,0\nM,0\n" * 3, ["raw data"]),
    ],
)
def test_refusals_name_the_doubt(text, words):
    with pytest.raises(InputError) as refusal:
        reading_of(text)
    assert all(word in str(refusal.value) for word in words), refusal.value


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Arm,Yes,No,Pisteet\nDrug,22,13,41.5\nPlacebo,3,13,38.2", "--column-role 4=derived"),
        ("Arm,Yes,No,Arvo\nDrug,22,13,0.41\nPlacebo,3,13,0.07", "--column-role 4=count"),
        ("Page,Visitors,Sales\nA,2400,120\nB,2380,150", "--column-role 2=count"),
        ("Seed,Count,Ratio\nA,315,9\nB,108,3\nC,32,1", "--column-role 3=count"),
        ("Arm,Events,N\nDrug,22,35\nPlacebo,3,16", "--column-role 3=count"),
        (",A,B\nSex,,\nM,22,3\nF,13,13\nSmokes,,\nY,5,6\nN,30,10", "--row-role 5-7=count"),
        ("Arm,Yes,No,N\nDrug,22,13,40\nPlacebo,3,13,16", "--column-role 4=count"),
        ("Arm,Yes,No,Sample size\nDrug,22,13,40\nPlacebo,3,13,16", "--column-role 4=count"),
        (",Yes,No\nA,10,20\nB,17,34\nC,23,46", "--column-role 3=derived"),
    ],
)
def test_a_guess_names_the_option_that_settles_it(text, option):
    table = reading_of(text).table
    assert doubts(table) and any(option in note.message for note in table.notes)


def test_the_users_roles_hold():
    def counts(text, **options):
        table = reading_of(text, **options).table
        assert not doubts(table)
        return table.counts.tolist()

    text = "Arm,Yes,No,Pisteet\nDrug,22,13,41.5\nPlacebo,3,13,38.2"
    assert counts(text, column_roles={4: "ignored"}) == KIDNEY
    assert counts(text, column_roles={4: "count"})[0] == [22, 13, 41.5]
    assert counts("Arm,A,B\nx,22,35\ny,3,16", column_roles={3: "size"}) == KIDNEY
    assert counts(",A,Total\nx,22,13\ny,3,13", column_roles={3: "count"}) == KIDNEY
    assert counts(",A,B\nx,22,13\ny,3,13\nOther,25,26", row_roles={4: "total"}) == KIDNEY
    assert counts("7,9,4\n8,22,13\n2,3,13", row_roles={1: "label"}, column_roles={1: "label"}) == KIDNEY
    assert len(counts("a,b\n" + "0,1\n1,1\n1,0\n" * 4, counts=True)) == 12
    assert reading_of(",A,B\nx,22,3\ny,3,1", column_roles={3: "expected"}).table.expected == (3, 1)
    with pytest.raises(InputError, match="row 9, which is empty"):
        reading_of(text, row_roles={9: "total"})


def test_roles_that_leave_no_counts_are_refused():
    with pytest.raises(InputError, match="left to hold the counts"):
        reading_of(",A,B\nx,63,2\ny,70,9", row_roles={2: "total", 3: "total"})


def test_a_refusal_keeps_the_roles_for_the_preview():
    with pytest.raises(Unreadable) as refusal:
        reading_of(",A,B\nx,22,l3x\ny,3,13")
    assert refusal.value.roles[2, 3] == "count"
