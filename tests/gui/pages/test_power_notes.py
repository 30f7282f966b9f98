"""The Power page's warnings."""


def test_the_warning_follows_the_plan(app):
    app.paste("30\t2\n20\t12")
    app.session.adjust("test", delta=-2.0)
    app.tab("Power")
    page = app.window.page("power")
    app.choose(page.effect_from, "The Test page's table")
    app.until(lambda: "Simulated power at n = 31 is 0.3" in page.warning.text())
    assert page.warning.isVisible() and "observed effect" in page.warning.text()
    app.choose(page.effect_from, "A probability matrix")
    app.choose(page.solve_for, "Power")
    app.enter(page.fields["n"], "20")
    app.until(lambda: page.warning.text().startswith("At n = 20, expected counts are too small"))
    app.enter(page.fields["n"], "500")
    app.until(lambda: not page.warning.isVisible())
