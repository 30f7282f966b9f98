"""Planning for two proportions on the Power page."""

import pytest

from powerdiv.documents.file.document_file import decode, encode


@pytest.fixture
def page(app):
    app.tab("Power")
    page = app.window.page("power")
    app.choose(page.effect_from, "Two proportions")
    app.until(lambda: page.answer.text() == "93 per group, 186 in total")
    return page


def test_the_groups_are_stated_and_saved(app, page):
    app.enter(page.fields["proportion_1"], "50%")
    app.until(lambda: "Both proportions are 0.5" in page.problem.text())
    assert page.answer.text() == "No answer yet"
    app.enter(page.fields["proportion_2"], "0.3")
    app.enter(page.fields["ratio"], "1/2")
    app.until(lambda: page.answer.text() == "142 in group 1 and 71 in group 2, 213 in total")
    saved = decode(encode(app.session.document)).power
    assert saved.effect_from == "proportions"
    assert (saved.proportion_1, saved.proportion_2, saved.ratio) == (0.5, 0.3, 0.5)
    app.choose(page.solve_for, "Power")
    app.enter(page.fields["n"], "213")
    app.until(lambda: page.answer.text() == "Power = 0.8041")


def test_another_source_shows_nothing_about_groups(app, page):
    app.enter(page.fields["proportion_1"], "30")
    assert "write 30% or 0.3" in page.problem.text()
    app.choose(page.effect_from, "A number")
    app.until(lambda: page.answer.text() == "Sample size n = 133")
    assert [key for key, field in page.fields.items() if field.isVisible()] == [
        "n",
        "power",
        "w",
        "df",
        "alpha",
    ]
    assert not page.problem.isVisible()


def test_one_side_goes_through_the_page_and_applies_only_to_proportions(app, page):
    app.choose(page.sides, "One-sided")
    app.until(lambda: page.answer.text() == "74 per group, 148 in total")
    assert "one-sided test for a higher proportion in group 2" in page.sentence.text()
    assert decode(encode(app.session.document)).power.one_sided
    app.choose(page.effect_from, "A number")
    app.until(lambda: page.answer.text() == "Sample size n = 133")
    assert not page.sides.isVisible()


def test_the_detectable_proportions_are_those_of_power_prop_test(app, page):
    app.choose(page.solve_for, "Proportion 2")
    app.enter(page.fields["n"], "200")
    app.until(lambda: page.answer.text() == "Proportion 2 = 49.27% or 13.72%")
    assert not page.fields["proportion_2"].isEnabled()
    app.enter(page.fields["n"], "4")
    app.until(lambda: "no proportion above or below 0.3" in page.problem.text())
