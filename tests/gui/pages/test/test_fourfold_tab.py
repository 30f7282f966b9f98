"""The 2×2 tab of the details."""

from PySide6.QtWidgets import QLineEdit

from powerdiv_gui.pages.test.answer.fourfold import FourfoldTab


def open_tab(app, text):
    app.press("Ctrl+N")
    app.paste(text)
    app.settle()
    app.tab("2×2")
    app.settle()
    return app.window.findChild(FourfoldTab)


def p_values(tab):
    return [row[-1] for row in tab.table.report_table.rows]


def test_a_small_table_is_tested_unasked_and_follows_delta(app):
    tab = open_tab(app, "0\t20\n6\t14")
    assert p_values(tab)[:2] == ["0.00871", "0.0101"]
    app.enter(app.window.findChild(QLineEdit, "deltaInput"), "2/3")
    app.settle()
    assert tab.table.report_table.rows[2][::2] == ["Unconditional exact, by CR(2/3)", "0.00657"]
    assert not tab.run.isVisible()


def test_a_large_table_waits_to_be_asked(app):
    tab = open_tab(app, "3000\t0\n0\t3000")
    app.click(tab.run)
    app.settle()
    assert "1806" in p_values(tab)[2]  # 2^−5999
    assert not tab.run.isVisible() and not tab.progress.isVisible()


def test_a_long_run_stops_on_cancel_and_when_delta_changes(app):
    tab = open_tab(app, "50000\t50000\n50200\t49800")
    app.click(tab.run)
    assert p_values(tab)[2] == "running…"
    app.click(tab.progress.cancel)
    app.click(tab.run)
    app.enter(app.window.findChild(QLineEdit, "deltaInput"), "0")
    app.settle()
    assert tab.run.isVisible() and "when asked" in tab.caption.text()


def test_the_limit_is_stated(app):
    tab = open_tab(app, "500000\t500000\n5\t9")
    assert "limit of 100,000" in tab.caption.text() and not tab.run.isVisible()
