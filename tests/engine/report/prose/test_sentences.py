"""Whole sentences, whose numbers the other tests check against their references."""

import pytest

from powerdiv import Table, conclude
from tables import layered

ARMS, LEVELS, ANSWERS = ["Drug", "Placebo"], ["Low", "Medium", "High"], ["Yes", "No"]
OPPOSED = [[[30, 10], [10, 30]], [[10, 30], [30, 10]]]
DOSES = [[[4, 26], [7, 23], [10, 20]], [[9, 21], [12, 18], [16, 14]]]


def in_layers(cube, rows=ARMS):
    plain = layered(cube)
    return Table(plain.counts, rows * len(cube), ANSWERS, layers=plain.layers)


SENTENCES = {
    "exact, with the conditional odds ratio": (
        Table([[5, 2], [1, 6]], ARMS, ANSWERS),
        {},
        "An exact test of independence, ordered by the chi-square statistic, showed no significant "
        "association, χ²(1, N = 14) = 4.67, p = .103. The percentage of “Yes” was 71.4% for Drug and 14.3% "
        "for Placebo, conditional odds ratio = 11.71, 95% CI [0.72, 823.98]. The result is borderline: the "
        "chi-square approximation (unreliable here) falls on the other side of α = .05.",
    ),
    "one side": (
        Table([[45, 55], [32, 68]], ARMS, ANSWERS),
        {"alternative": "greater"},
        "A one-sided chi-square test of independence showed significant evidence that “Yes” is more common "
        "for Drug than for Placebo, z = 1.89, N = 200, p = .029. The percentage of “Yes” was 45.0% for Drug"
        " and 32.0% for Placebo, odds ratio = 1.74, 95% CI [0.98, 3.09]. The interval and the verdict "
        "disagree because the interval is two-sided and the test is not.",
    ),
    "one side, exact": (
        Table([[5, 2], [1, 6]], ARMS, ANSWERS),
        {"alternative": "less"},
        "A one-sided exact test of independence showed no significant evidence that “Yes” is less common "
        "for Drug than for Placebo, N = 14, p = .998. The percentage of “Yes” was 71.4% for Drug and 14.3% "
        "for Placebo, conditional odds ratio = 11.71, 95% CI [0.72, 823.98].",
    ),
    "one proportion": (
        Table([[70, 30]], None, ["Heads", "Tails"]),
        {"alternative": "greater"},
        "A one-sided chi-square goodness-of-fit test showed significant evidence that the share of “Heads” "
        "is above 50%, z = 4.00, N = 100, p < .001, Cohen’s w = 0.40, 95% CI [0.20, 0.60].",
    ),
    "an interval that starts at zero": (
        [[20, 10], [15, 15], [10, 20]],
        {},
        "A chi-square test of independence showed a significant association, χ²(2, N = 90) = 6.67, p = "
        ".036, Cramér’s V = .27, 95% CI [.00, .46]. The interval and the verdict disagree because the "
        "interval leaves α/2 in each tail, and the test puts all of α in one.",
    ),
    "ordered, with V and the trend's own statistic": (
        Table(DOSES[0], LEVELS, ANSWERS),
        {"design": "trend"},
        "A chi-square test of independence showed no significant association, χ²(2, N = 90) = 3.35, p = "
        ".187, Cramér’s V = .19, 95% CI [.00, .38]. The linear-by-linear test for trend gave M²(1, N = 90) "
        "= 3.32, p = .069.",
    ),
    "matched pairs": (
        in_layers([[[1, 0], [0, 1]]] * 8),
        {},
        "An exact Cochran-Mantel-Haenszel test showed a significant common association within the layers, "
        "M²(1, N = 16) = 8.00, p = .008. The odds of “Yes” were higher for Drug than for Placebo, common "
        "odds ratio = ∞.",
    ),
    "layers that differ": (
        in_layers(OPPOSED),
        {},
        "A Cochran-Mantel-Haenszel test showed no significant common association within the layers, M²(1, N"
        " = 160) = 0.00, p > .999. The odds of “Yes” were the same for Drug as for Placebo, common odds "
        "ratio = 1.00, 95% CI [0.57, 1.74], but the layers’ odds ratios differ (Breslow-Day p < .001). "
        "However, the chi-square test within the layers, which looks for association of any kind, was "
        "significant, χ²(2, N = 160) = 40.00, p < .001, so the effects may differ.",
    ),
    "the family within layers": (
        in_layers(OPPOSED),
        {"basis": "chi-squared"},
        "A chi-square test of independence within layers showed a significant association within the "
        "layers, χ²(2, N = 160) = 40.00, p < .001. The odds of “Yes” were the same for Drug as for Placebo,"
        " common odds ratio = 1.00, 95% CI [0.57, 1.74], but the layers’ odds ratios differ (Breslow-Day p "
        "< .001). The interval and the verdict disagree because the interval is of a common effect, and the"
        " test looks for any. The Cochran-Mantel-Haenszel test gave M²(1, N = 160) = 0.00, p > .999.",
    ),
    "a trend within layers": (
        in_layers(DOSES, LEVELS),
        {"design": "trend"},
        "A Mantel test for trend showed a significant linear association within the layers, M²(1, N = 180) "
        "= 6.62, p = .010. In this sample, the share of “Yes” rises from “Low” to “High” within the layers.",
    ),
}


@pytest.mark.parametrize(("table", "options", "sentence"), SENTENCES.values(), ids=SENTENCES)
def test_the_whole_sentence(table, options, sentence):
    assert conclude(table, **options).sentence == sentence
