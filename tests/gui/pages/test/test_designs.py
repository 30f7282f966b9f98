"""Saying what the table is, taking a suggestion, and working with layers in the grid."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from powerdiv import Table
from powerdiv.documents.file.document_file import load_document
from powerdiv.documents.sheet.editable_table import EditableTable

STONES = "Layers: Simpson's paradox"
CUBE = [[[81, 6], [234, 36]], [[192, 71], [55, 25]]]


def offered(app):
    chooser = app.page.table.design
    return [chooser.itemText(place) for place in range(chooser.count())]


def pick(app, text):
    chooser = app.page.table.design
    app.click(chooser)
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * offered(app).index(text), Qt.Key.Key_Return):
        QTest.keyClick(chooser.view(), key)
    app.reactivate()
    assert app.grid.hasFocus()


def paste_table(app, text):
    before = app.session.undo_stack.index()
    app.paste(text)
    app.until(lambda: app.session.undo_stack.index() > before)


def put(app, *table, **options):
    app.put(EditableTable.of(Table(*table, **options)))


def design(app):
    return app.window.calculation.design


def shown(app, row):
    return [app.grid.sheet.text((row, column)) for column in range(2)]


def rows_menu(app, entry):
    app.menu("Edit", "Table", entry)
    app.grid.setFocus()


def test_only_what_fits_is_offered_and_each_choice_is_one_step(app):
    assert offered(app) == [
        "Independent groups",
        "Same cases twice",
        "Ordered categories",
        "Groups in layers",
    ]
    pick(app, "Ordered categories")
    app.session.adjust("test", basis="trend")
    pick(app, "Same cases twice")
    assert (design(app).title, app.session.committed.test.basis) == ("test of symmetry", "auto")
    app.press("Ctrl+Z")
    assert (app.page.table.design.currentText(), app.session.committed.test.basis) == (
        "Ordered categories",
        "trend",
    )
    put(app, [5, 6, 7, 8])
    assert "Ordered categories" in offered(app) and "Genotypes (HWE)" not in offered(app)


def test_choosing_first_is_no_error_until_the_table_does_not_fit(app):
    app.press("Ctrl+N")
    assert len(offered(app)) == 8
    pick(app, "Same cases twice")
    app.type("1\t2\t3\n")
    assert not app.page.table.problem.text() and "square" in app.text("caption")
    assert app.grid.sheet.name(0, 10**6) == "Total"
    app.type("4\t5\t6\n")
    assert "square" in app.page.table.problem.text()
    paste_table(app, "\tYes\tNo\nYes\t794\t150\nNo\t86\t570")
    assert app.window.calculation.analysis.statistic == pytest.approx(64**2 / 236)


def test_a_law_sets_the_shares_aside(app):
    app.menu("Examples", "Mendel's peas")
    shares = app.session.committed.table.shares
    pick(app, "Events (Poisson)")
    assert app.grid.sheet.shares is None and not app.page.table.estimated.isVisible()
    app.press("Ctrl+A", "Delete")
    assert app.session.committed.table.column_shares + app.session.committed.table.row_shares == shares
    app.press("Ctrl+Z")
    pick(app, "Goodness of fit")
    assert app.grid.sheet.shares == shares and app.page.table.estimated.isVisible()


@pytest.mark.parametrize(
    ("rows", "columns", "kind"),
    [
        ("Yes No", "no yes", "paired"),
        ("<20 20-39 40+", "a b", "trend"),
        ("a b a b", "x y", "layers"),
        ("n", "0 1 2 3+", "poisson"),
        ("n", "1 2 3 4 5 6 7 8 9", "benford"),
        ("A/A G/G A/G", "n", "hardy-weinberg"),
        ("n", "1 2 3 4 5 6", None),
        ("n", "NY LA SF", None),
        ("3 1 2", "a b", None),
    ],
)
def test_a_suggestion_is_taken_with_a_click(app, rows, columns, kind):
    rows, columns = rows.split(), columns.split()
    put(app, 50 + np.arange(len(rows) * len(columns)).reshape(len(rows), -1), rows, columns)
    assert app.page.table.suggested.isVisible() == bool(kind)
    if kind:
        app.click(app.page.table.suggested)
        assert app.page.table.design.value == kind and design(app)


@pytest.mark.parametrize(
    ("law", "counts", "labels", "merged"),
    [
        ("Events (Poisson)", [109, 65, 22, 3, 1], ("0", "1", "2+"), ["109", "65", "26"]),
        (
            "Successes (binomial)",
            [1, 5, 14, 20, 14, 5, 1],
            ("0–1", "2", "3", "4", "5–6"),
            ["6", "14", "20", "14", "6"],
        ),
    ],
)
def test_a_thin_tail_is_merged_in_one_step(app, law, counts, labels, merged):
    put(app, counts)
    pick(app, law)
    app.click(app.page.table.suggested)
    assert (app.session.committed.table.column_labels, app.cells) == (labels, [merged])
    assert design(app).expected.min() >= 5 and not app.page.table.suggested.isVisible()
    app.press("Ctrl+Z")
    assert app.cells == [list(map(str, counts))]


@pytest.mark.parametrize("is_new", [False, True])
def test_layers_are_typed_one_by_one_and_pooled_on_leaving(app, is_new):
    if is_new:
        app.press("Ctrl+N")
    pick(app, "Groups in layers")
    app.type("81\t6\n234\t36\n")
    app.click(app.page.table.add_layer)
    assert app.grid.place == (4, 0) and app.session.committed.table.headings == {0, 3}
    app.type("192\t71\n55\t25\n")
    assert design(app).cube.tolist() == CUBE and app.grid.sheet.text((3, 10**6)) == ""
    pick(app, "Pool the layers")
    assert app.cells == [["273", "77"], ["289", "61"]]
    app.press("Ctrl+Z")
    assert design(app).cube.tolist() == CUBE


def test_a_pasted_table_fills_one_layer(app):
    app.menu("Examples", STONES)
    app.click(app.page.table.add_layer)
    paste_table(app, "\tFailure\tSuccess\nKeyhole\t10\t20\nOpen\t30\t45")
    assert design(app).cube.tolist() == [*CUBE, [[45, 30], [20, 10]]]
    app.grid.select(0, 0)
    app.paste("11\t25\n37\t14")
    assert design(app).cube.tolist()[:2] == [[[11, 25], [37, 14]], CUBE[1]]
    before = app.cells
    app.paste("11\t25\n37\t14\n5\t9\n8\t2")
    assert app.cells == before and "Large stones" in app.window.banner.message.text()


def test_two_layers_of_one_name_are_not_taken_as_one(app):
    app.menu("Examples", STONES)
    app.click_cell(1, 0)
    app.press("Left", "Up")
    app.type("Large stones\n")
    assert "Two layers are called" in app.page.table.problem.text()


def test_views_follow_the_layers(app):
    app.menu("Examples", STONES)
    app.choose(app.page.table.view, "% of column")
    assert (shown(app, 3), shown(app, 4)) == (["", ""], [f"{19200 / 247:.1f}%", f"{7100 / 96:.1f}%"])
    app.choose(app.page.table.view, "n (% of column)")
    assert shown(app, 4) == ["192 (77.7%)", "71 (74.0%)"]
    app.choose(app.page.table.view, "n (% of row)")
    assert shown(app, 4) == ["192 (73.0%)", "71 (27.0%)"]
    app.choose(app.page.table.view, "Expected")
    assert shown(app, 5)[0] == f"{80 * 247 / 343:.2f}"


def test_the_diagonal_of_pairs_is_blank_in_every_view(app):
    pick(app, "Same cases twice")
    for view in ("Expected", "Pearson residuals", "Adjusted residuals", "Residuals' Holm p"):
        app.choose(app.page.table.view, view)
        assert shown(app, 0)[0] == "—" != shown(app, 0)[1]


def test_reshaping_acts_in_every_layer_or_on_a_whole_one(app):
    app.menu("Examples", STONES)
    cube = np.array(CUBE)

    def check(wanted):
        assert design(app).cube.tolist() == wanted.tolist()
        app.press("Ctrl+Z")

    rows_menu(app, "Transpose")
    check(cube.transpose(0, 2, 1))
    app.click_cell(4, 0)
    app.press("Alt+Shift+Down")
    assert app.grid.place == (5, 0)
    check(cube[:, ::-1])
    app.click_cell(0, 0)
    app.press("Alt+Shift+Down")
    check(cube[::-1])
    app.click_cell(2, 0)
    rows_menu(app, "Insert row in every layer")
    app.type("7\n")
    check(np.insert(cube, 1, [[7, 0], [0, 0]], axis=1))
    app.press("Ctrl+Z")
    app.click_cell(0, 0)
    rows_menu(app, "Remove layers")
    check(cube[1:])
    app.click_cell(0, 0)
    app.click_cell(3, 0, modifier=Qt.KeyboardModifier.ShiftModifier)
    rows_menu(app, "Merge layers")
    check(cube.sum(axis=0, keepdims=True))


@pytest.mark.parametrize("names", [["No", "Yes"], ["-1", "b"], [f"Site {k}" for k in range(200)]])
def test_copying_and_saving_give_the_same_test(app, tmp_path, names):
    cube = np.random.default_rng(1).integers(1, 9, (len(names), 2, 2))
    put(app, cube.reshape(-1, 2), ["Yes", "No"] * len(names), layers=np.repeat(names, 2).tolist())
    app.press("Ctrl+End")
    assert app.grid.place == (3 * len(names) - 1, 1)
    app.will_choose_file(path := tmp_path / "layers.powerdiv")
    app.press("Ctrl+S", "Ctrl+A", "Ctrl+C", "Ctrl+N", "Ctrl+V")
    assert (design(app).cube.tolist(), list(design(app).names)) == (cube.tolist(), names)
    assert load_document(path).table.table().layers == design(app).table.layers
