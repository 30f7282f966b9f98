"""Choosing a third variable of raw data."""

from PySide6.QtWidgets import QApplication

CASES = "arm,result,site\n" + "".join(
    f"{arm},{result},site {site}\n" * (site + k)
    for site in (10, 2)
    for k, (arm, result) in enumerate(("ax", "ay", "bx", "by"))
)


def test_layers_are_chosen_in_natural_order_and_undone(app):
    app.paste(CASES)
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    pickers = app.page.table.pickers
    assert [pickers.layers.itemText(k) for k in range(pickers.layers.count())] == ["None", "site"]
    app.choose(pickers.layers, "site")
    table = app.session.document.table.table()
    assert table.row_names == ("site 2: a", "site 2: b", "site 10: a", "site 10: b")
    assert table.counts.tolist() == [[2, 3], [4, 5], [10, 11], [12, 13]]
    assert app.session.document.tabulation.layers == "site"
    app.session.undo_stack.undo()
    assert (app.cells, pickers.layers.currentText()) == ([["12", "14"], ["16", "18"]], "None")
