"""Print-outs, code and markup as cells. Expected cells are by construction; R's and pandas' layouts are their own."""

import random
import tracemalloc

import pytest

from powerdiv import InputError
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import Label, is_number
from powerdiv.reading.formats.text.delimited import check_lines, text_source
from powerdiv.reading.pasting import bare_block


def cells(text):
    return [row for _, row in text_source(text).rows(TaskControl()) if any(row)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lanes\n 2  4  6 \n33 20 27 ", "lanes,,/2,4,6/33,20,27"),
        ("carb\n100 200 \n  7  10 \n800 \n  1 ", "carb,,/100,200,800/7,10,1"),
        ("   y\nx   1 2\n  4 5 6\n  6 2 0\n   y\nx   3\n  4 7\n  6 8", ",y,,/x,1,2,3/4,5,6,7/6,2,0,8"),
        ("       arm  n\n1 New drug 31\n2 Old drug 18", ",arm,n/1,New drug,31/2,Old drug,18"),
        (
            "# A tibble: 2 × 2\n  arm          n\n  <chr>    <int>\n1 New drug    31\n2 Old drug    18",
            ",arm,n/1,New drug,31/2,Old drug,18",
        ),
        ('"0" "1"\n"a b" 4 5\n"c" 6 7', ",0,1/a b,4,5/c,6,7"),
        ("dose\n1    3\n2    4\nName: count, dtype: int64", "dose,count/1,3/2,4"),
        (
            "g         cured\nhi        1        3\nlow dose  0        2\n          1        1\ndtype: int64",
            "g,cured,count/hi,1,3/low dose,0,2/,1,1",
        ),
        (
            "cured          0  1\ng        dose      \nlow dose 1     1  0\n         2     1  1",
            ",,cured,/g,dose,0,1/low dose,1,1,0/,2,1,1",
        ),
        (
            "           result Good Poor\nclinic arm\nHill   New          36    4\n       Old           8    2",
            ",,result,/clinic,arm,Good,Poor/Hill,New,36,4/,Old,8,2",
        ),
        (
            "  x |  Freq.  Percent    Cum.\n----+------------------------\n  1 |    210    60.00   60.00\n"
            "  2 |    140    40.00  100.00\n----+------------------------\nAll |    350   100.00\n\n chi2(1) = 3.1",
            "x,Freq.,Percent,Cum./1,210,60.00,60.00/2,140,40.00,100.00/All,350,100.00,",
        ),
        (
            "|-----|\n|   N |\n|-----|\n\n    | am\ncyl |    0 |    1 |\n----|------|------|\n"
            "  4 |    3 |    8 |\n    | 0.27 | 0.73 |\n----|------|------|",
            ",am,/cyl,0,1/4,3,8/,0.27,0.73",
        ),
        (
            "        Cumulative Cumulative\nx Frequency Percent Frequency Percent\n-------\na b 3 100.00 3 100.00",
            "x,Frequency,Percent,Cumulative Frequency,Cumulative Percent/a b,3,100.00,3,100.00",
        ),
        ("|     |Tea|No|\n|s|Up |31 |12|\n|Total|31 |12|", ",,Tea,No/s,Up,31,12/Total,,31,12"),
        ("0\t1\t\n\nA\t3\t4\t\n\nB\t5\t6\t", ",0,1/A,3,4/B,5,6"),
        ("x <- as.table(matrix(c(1, 2, 3, 4L), 2, byrow = T))", "1,2/3,4"),
        ("c(a = 1, `b c` = 2)", ",a,b c/Row 1,1,2"),
        ("cbind(a = c(1, 2), b = c(3, 4))", ",a,b/Row 1,1,3/Row 2,2,4"),
        (". tabi 30 18 \\ 38 14, chi2 exact", "30,18/38,14"),
        (
            ", , g = A\n\n   v\na    0 1\n  0 12 3\n\n, , g = B\n\n   v\na    0 1\n  0  6 7\n",
            ",,v,/g,a,0,1/A,0,12,3/B,0,6,7",
        ),
        ("<table><tr><th>y<th>0<th>1<tr><th>x<th><th><tr><th>5<td>3<td>4</table>", ",y,/x,0,1/5,3,4"),
        ("31;12;18", "31,12,18"),
        ("1 204;2 350", "1 204,2 350"),
        (
            "\\begin{tabular}{l*{2}{r}}\\toprule & \\multicolumn{2}{c}{R\\&D} \\\\ \\cmidrule(lr){2-3} % a & b\n"
            "\\multirow{2}{*}{\\textbf{$\\le$5}} & $3$ & 4 \\\\[2pt] & 5 & 6\\end{tabular}",
            ",R&D,/≤5,3,4/,5,6",
        ),
        (
            "<html><style>td{}</style><table><tr><td rowspan=2><p>a&nbsp;b<o:p></o:p></p><td colspan=2>c<br>d"
            "<tr><td>22<sup>1</sup><td>3<script>4</script></table>",
            "a b,c d,/,22,3",
        ),
    ],
)
def test_cells(text, expected):
    assert cells(text) == [row.split(",") for row in expected.split("/")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("matrix(c(1, 2, 3), nrow = 2)", "do not fit"),
        ("[[1, 2], [3]]", "equal length"),
        ("[[5-2, 2], [3, 4]]", "“-”"),
        ("c(1, 2) * 2", "“\\*”"),
        ("t(matrix(c(1, 2)))", "“t”"),
        ("[" * 5000, "nested"),
        ("<table><tr><td>1</table><table></table>", "2 tables"),
        ("<table><tr><td colspan=999999999>1</table>", "limit"),
        ("# A tibble: 12 × 2\n  a     n\n1 x     3\n# ℹ 11 more rows", "not printed"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        cells(text)


@pytest.mark.parametrize("piece", ["12 ", "12,", "[1,", "<td>", "<table>"])
def test_a_huge_line_is_refused_without_being_split(piece):
    text = piece * (6_000_000 // len(piece))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            cells(text)
        assert tracemalloc.get_traced_memory()[1] < len(text)
    finally:
        tracemalloc.stop()


def shown(text, **options):
    """The rows, with each declared label in angle brackets."""
    rows = [(number, row) for number, row in text_source(text, **options).rows(TaskControl()) if any(row)]
    numbers = [number for number, _ in rows]
    assert numbers == sorted({*numbers} - {0})
    return "/".join("|".join(f"‹{c}›" if isinstance(c, Label) else c for c in row) for _, row in rows)


CODED = "          seen\npredicted  0  1\n        0 52  7\n        1 11 30\n"
CODED_CELLS = "|‹seen›|/‹predicted›|‹0›|‹1›/‹0›|52|7/‹1›|11|30"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CODED, CODED_CELLS),
        (CODED.lstrip(), CODED_CELLS),
        ("Table 2\nSecond batch\nAll sites\n\n" + CODED, CODED_CELLS),
        ("   \n    0 1\n  0 5 6\n  1 7 8", "|‹0›|‹1›/‹0›|5|6/‹1›|7|8"),
        ("     \narm   1 2\n  Old 5 6\n  New 7 8", "‹arm›|‹1›|‹2›/‹Old›|5|6/‹New›|7|8"),
        (
            "         size\nmy group  >30 <NA>\n  Grade 1   5    6\n  Grade 2   7    8",
            "|‹size›|/‹my group›|‹>30›|‹<NA>›/‹Grade 1›|5|6/‹Grade 2›|7|8",
        ),
        (
            ", , age = <=30\n\n   y\nx   1\n  a 5\n   y\nx   2\n  a 6\n\n"
            ", , age = >30\n\n   y\nx   1\n  a 7\n   y\nx   2\n  a 8\n",
            "||‹y›|/‹age›|‹x›|‹1›|‹2›/‹<=30›|‹a›|5|6/‹>30›|‹a›|7|8",
        ),
        (
            "Hill\n   Up Down\nA   1    2\nB   3    4\n\nVale\n   Up Down\nA   5    6\nB   7    8",
            "||‹Up›|‹Down›/‹Hill›|‹A›|1|2/|‹B›|3|4/‹Vale›|‹A›|5|6/|‹B›|7|8",
        ),
        (
            "    Time in bed short long\nAge\nOld                 4    6\nNew                 9    8",
            "|‹Time in bed›|/‹Age›|‹short›|‹long›/‹Old›|4|6/‹New›|9|8",
        ),
        (
            "    smoke never did now\nAge\nOld               4   6\nNew               9   8",
            "|‹smoke›|/‹Age›|‹never did›|‹now›/‹Old›|4|6/‹New›|9|8",
        ),
        (
            "  dose < 30   40\nx\na      1941 1934\nb      1945 1988",
            "|‹dose›|/‹x›|‹< 30›|‹40›/‹a›|1941|1934/‹b›|1945|1988",
        ),
        ("     1 2\n        \nA x  1 2\n  y  3 4", "||‹1›|‹2›/‹A›|‹x›|1|2/|‹y›|3|4"),
        (
            '          "y" "0" "1"\n"g" "x"\n"A" "a b"       1   2\n    "c"         3   4',
            "||‹y›|/‹g›|‹x›|‹0›|‹1›/‹A›|‹a b›|1|2/|‹c›|3|4",
        ),
        ("    grade Freq\n1 Grade 1   31\n2 Grade 2   18", "|‹grade›|‹Freq›/‹1›|Grade 1|31/‹2›|Grade 2|18"),
        ("  cyl Freq\n1   4   11\n2   6    7", "|‹cyl›|‹Freq›/‹1›|4|11/‹2›|6|7"),
        ("n\n    1     2 other \n   12     7     3 ", "‹n›||/‹1›|‹2›|‹other›/12|7|3"),
        ("3\t1\n0\t5\t4\n1\t6\t7", "|‹3›|‹1›/‹0›|5|4/‹1›|6|7"),
        ("1 2\n0 5 4\n1 64 61", "|‹1›|‹2›/‹0›|5|4/‹1›|64|61"),
        ("Men\t22\nWomen\t3\t13", "Men|22/Women|3|13"),
        ("Yes No Maybe\n 22 13     5\n  3 13     7", "Yes|No|Maybe/22|13|5/3|13|7"),
        ('"0","1"\n130,59', "‹0›|‹1›/130|59"),
        ('"";"0,5";"1"\n"2";3;4', "|‹0,5›|‹1›/‹2›|3|4"),
        ('"0"\t"1"\n"2"\t3\t4', "|‹0›|‹1›/‹2›|3|4"),
        ('"","a"\n"b","1,204"\n"c",5', "|‹a›/‹b›|1,204/‹c›|5"),
        ('"a","b"\n"1","2"', "a|b/1|2"),
        ('a,"1"\nb,2', "a|1/b|2"),
        (
            "Ad    Views   Rate\nRed   12,500  3%\nBlue  15,250  5%",
            "Ad|Views|Rate/Red|12,500|3%/Blue|15,250|5%",
        ),
        ("Red 12,000\nBlue 15,000", "Red|12,000/Blue|15,000"),
        ("Group 1,220\nGroup 2,130", "Group 1|220/Group 2|130"),
        ("     58 dark red\n      7 pink\n    141 Type 2", "58|dark red/7|pink/141|Type 2"),
        ("1 male yes\n2 male no\n3 male yes", "1|male|yes/2|male|no/3|male|yes"),
    ],
)
def test_what_the_format_declares(text, expected):
    assert shown(text) == expected


def test_a_guessed_header_offers_the_plain_rows():
    text = "cyl\n 4  6  8\n11  7 14"
    (offer,) = text_source(text).offers
    assert shown(text) == "‹cyl›||/‹4›|‹6›|‹8›/11|7|14"
    assert shown(text, **offer.options) == "cyl/4|6|8/11|7|14"


def wrapped(width):
    return "".join(f"{name:>{width}}\nx{1:{width - 1}}\ny{2:{width - 1}}\n" for name in "AB")


@pytest.mark.parametrize(
    ("write", "inside", "outside", "sign"),
    [
        (lambda n: "A title\n" * n + CODED, 3, 4, "‹0›"),
        (wrapped, 30, 29, "‹A›|‹B›"),
        (lambda n: '"0","1"' + "\n3,4" * (n - 1), 5_000, 5_001, "‹0›"),
        (lambda n: ('"0","1"' + ("\n3," + " " * 1000 + "4") * 597).ljust(n, "\n"), 600_000, 600_001, "‹0›"),
        (lambda n: "a & 1 \\\\[" + "9" * (n - 2) + "] b & 2 \\\\", 30, 31, "/b|2"),
        (lambda n: "x,y\n" + "x\n" * (n - 2) + "a;1", 60, 61, "a|1"),
        (lambda n: "x,y\n" * (n - 1) + "a;1", 30, 31, "a|1"),
        (lambda n: "x,y\n" * 20 + "a;1\n" * n, 16, 15, "a|1"),
        (lambda n: "t" * (n - 2) + "\n|**a**|1|\n|b|2|", 5_000, 5_001, "/a|1"),
    ],
)
def test_each_side_of_a_threshold(write, inside, outside, sign):
    assert sign in shown(write(inside))
    assert sign not in shown(write(outside))


@pytest.mark.parametrize(
    ("read", "most", "words"),
    [
        (lambda n: text_source("a\n" + "b" * n), 500_000, "longer than the limit"),
        (lambda n: text_source("<table><tr><td>1</table>".ljust(n)), 5_000_000, "limit of 5 MB"),
        (lambda n: text_source("as.table(" * (n - 1) + "c(1, 2)" + ")" * (n - 1)), 8, "nested"),
        (check_lines, 5_000_010, "limit"),
    ],
)
def test_each_side_of_a_limit(read, most, words):
    read(most)
    with pytest.raises(InputError, match=words):
        read(most + 1)


@pytest.mark.parametrize(
    ("write", "most"),
    [
        (lambda n: "\n" * (n - 1), 300),
        (lambda n: "w " * (n // 2) + "\n" + "w " * (n - n // 2) + "\n", 100_000),
    ],
)
def test_lined_up_text_is_judged_by_its_start(write, most):
    assert shown(write(most) + "Old men 3 4", separator="space").endswith("Old men|3|4")
    assert shown(write(most + 1) + "Old men 3 4", separator="space").endswith("Old|men|3|4")


def test_sas_joins_only_the_pieces_of_a_name_that_fill_their_cell():
    rule = "---------+--------+--------+"
    lines = [
        "         |Improvem|Not yet |",
        "Frequency|ent     |seen    |",
        rule,
        "a        |      1 |      2 |",
        rule,
    ]
    assert cells("\n".join(lines))[0] == ["", "Improvement", "Not yet seen"]


def test_a_line_with_only_an_indented_backslash_is_kept_as_text():
    assert cells("  a b\n  \\\nx 1 2\ny 3 4")[-3:] == [["\\"], ["x", "1", "2"], ["y", "3", "4"]]


def test_only_bare_numbers_are_a_block():
    assert bare_block("[[31,12],[18,27]]") == [["31", "12"], ["18", "27"]]
    for text in ("c(a=1,b=2)", "lanes\n 2  4  6 \n33 20 27 ", "\n 4  6  8 \n11  7 14 \n"):
        assert bare_block(text) is None


def flush_right(top, counts, gap):
    widths = [max(map(len, column)) + gap for column in zip(top, *counts, strict=True)]
    return ["".join(map(str.rjust, row, widths)) for row in (top, *counts)]


def r_table(side, top, counts):
    width = max(map(len, side)) + 2
    left = ["x", *("  " + label for label in side)]
    lines = [a.ljust(width) + b for a, b in zip(left, flush_right(top, counts, 1), strict=True)]
    return [" " * width + "y", *lines]


def pandas_crosstab(side, top, counts):
    width = max(map(len, side))
    head, *body = [a.ljust(width) + b for a, b in zip(["y", *side], flush_right(top, counts, 2), strict=True)]
    return [head, "x".ljust(len(head)), *body]


def stata(side, top, counts):
    lines = zip(["x", *side], flush_right(top, counts, 2), strict=True)
    head, *body = [f"{a:>10} |{b} |" + ("     9" if a != "x" else " Total") for a, b in lines]
    rule = "".join("+" if mark == "|" else "-" for mark in head)
    return [" " * 11 + "|  y", head, rule, *body[:-1], rule, body[-1]]


def sas(side, top, counts):
    rule = "---------+" + "--------+" * len(top)
    body = [f"{a:9}|" + "".join(f"{n:>7} |" for n in row) for a, row in zip(side, counts, strict=True)]
    return ["Frequency|" + "".join(f"{a:8}|" for a in top), rule, *(x for row in body for x in (row, rule))]


def jamovi(side, top, counts):
    head, *body = [f"  {a:9}{b}" for a, b in zip(["x", *side], flush_right(top, counts, 4), strict=True)]
    return ["─" * 30, head, "─" * 30, *body, "─" * 30]


def grid(side, top, counts):
    return [["", *top], *([label, *row] for label, row in zip(side, counts, strict=True))]


def tabular(*table):
    return ["\\begin{tabular}{lr}", *(" & ".join(row) + " \\\\" for row in grid(*table)), "\\end{tabular}"]


def html(*table):
    return ["<table>", *("<tr><td>" + "<td>".join(row) for row in grid(*table)), "</table>"]


def r_matrix(side, top, counts):
    values = ", ".join(value for column in zip(*counts, strict=True) for value in column)
    return [f"matrix(c({values}), {len(side)},", f"dimnames = list(c{tuple(side)}, c{tuple(top)}))"]


def random_table(rng):
    words = ["Tea", "No", "New one", "Old one", "a", "Grade 1", "Grade 2", "5-7", "Sí", "not ill", "65+"]
    side, top = (rng.sample(rng.choice([words, [*"01245", "10", "250"]]), rng.randint(2, 5)) for _ in "rc")
    return side, top, [[str(rng.randrange(10 ** rng.randint(1, 4))) for _ in top] for _ in side]


@pytest.mark.parametrize("write", [r_table, pandas_crosstab, stata, sas, jamovi, tabular, html, r_matrix])
def test_random_labelled_tables_come_back(write):
    rng = random.Random(1)
    for _ in range(200):
        side, top, _ = table = random_table(rng)
        text = "\n".join(write(*table))
        head, *body = [row[:-1] if write is stata else row for row in cells(text)[-len(side) - 1 :]]
        assert [head[1:], *body] == [top, *grid(*table)[1:]], text
        assert not (head[0] and is_number(head[1])), text


@pytest.mark.parametrize(
    ("opening", "cell", "row", "closing"),
    [
        ("[[", ", ", "], [", "]]"),
        ("((", ",", "),(", "))"),
        ("np.array([[", ", ", "],\n [", "]])"),
        ("[[", " ", "]\n [", "]]"),
        ("rbind(c(", ", ", "), c(", "))"),
        ("A = [", " ", "; ", "];"),
        ("", " ", " \\ ", ""),
        ("", " ", "; ", ""),
    ],
)
def test_random_literals_come_back(opening, cell, row, closing):
    rng = random.Random(2)
    for _ in range(100):
        counts = random_table(rng)[2]
        assert cells(opening + row.join(map(cell.join, counts)) + closing) == counts
