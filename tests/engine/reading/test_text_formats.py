"""Print-outs, code and markup as cells. Expected cells are by construction; R's and pandas' layouts are their own."""

import random
import tracemalloc

import pytest

from powerdiv import InputError
from powerdiv.basics.watch import Watch
from powerdiv.reading.formats.delimited import text_source
from powerdiv.reading.pasting import bare_block


def cells(text):
    return [row for _, row in text_source(text).rows(Watch()) if any(row)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lanes\n 2  4  6 \n33 20 27 ", ",lanes,,/,2,4,6/Count,33,20,27"),
        ("carb\n100 200 \n  7  10 \n800 \n  1 ", ",carb,,/,100,200,800/Count,7,10,1"),
        ("   y\nx   1 2\n  4 5 6\n  6 2 0\n   y\nx   3\n  4 7\n  6 8", ",y,,/x,,,/,1,2,3/4,5,6,7/6,2,0,8"),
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
            ",,cured,/g,dose,,/,,0,1/low dose,1,1,0/,2,1,1",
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
            ",am,/cyl,,/,0,1/4,3,8/,0.27,0.73",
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
            ",,v,/g,a,,/,,0,1/A,0,12,3/B,0,6,7",
        ),
        ("<table><tr><th>y<th>0<th>1<tr><th>x<th><th><tr><th>5<td>3<td>4</table>", ",y,/x,,/,0,1/5,3,4"),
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
        assert not (head[0] and top[0].isdecimal()), text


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
