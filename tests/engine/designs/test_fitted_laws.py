"""Stated parameters, genotypes' labels, first digits, and the sentences of the fitted laws."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

from powerdiv import InputError, Table, conclude, read_table
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.documents.question.suggesting import suggestion
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.exact.enumeration.p_values import exact_p
from powerdiv.reading.digits import first_digit


def labelled(counts, labels):
    return Table([counts], None, labels.split(","))


def test_a_closed_last_range_ends_at_its_label():
    """The mean maximises scipy.stats.poisson's likelihood, and the last class then takes the whole tail."""
    counts, edges = [10, 14, 12], np.array([-1, 1, 3, 5])
    mean = optimize.minimize_scalar(
        lambda mean: -np.dot(counts, np.log(np.diff(stats.poisson.cdf(edges, mean)))),
        bounds=(1, 6),
        options={"xatol": 1e-10},
    ).x
    design = design_for(labelled(counts, "0-1,2-3,4-5"), key="poisson")
    assert design.estimate == ("mean", pytest.approx(mean, rel=1e-6))
    assert design.expected[0, -1] == pytest.approx(36 * stats.poisson.sf(3, mean), rel=1e-5)


@pytest.mark.parametrize(
    ("key", "parameter", "chances"),
    [
        ("poisson", 1.3, [*stats.poisson.pmf([0, 1], 1.3), stats.poisson.sf(1, 1.3)]),
        ("binomial", 0.3, stats.binom.pmf([0, 1, 2], 2, 0.3)),
        ("hardy-weinberg", 0.3, stats.binom.pmf([2, 1, 0], 2, 0.3)),
    ],
)
def test_a_stated_parameter_costs_no_df_and_has_an_exact_test(key, parameter, chances):
    """Against every table, weighed by scipy.stats.multinomial."""
    counts, expected = [5, 2, 3], 10 * np.array(chances)
    labels = ["0", "1", "2+"] if key == "poisson" else None
    design = design_for(Table([counts], None, labels), key=key, parameter=parameter)
    assert (design.df, design.estimate, design.given) == (2, None, "total")
    assert design.expected[0] == pytest.approx(expected)
    assert design.residual_variance[0] == pytest.approx(1 - expected / 10)
    tables = np.array([(a, b, 10 - a - b) for a in range(11) for b in range(11 - a)])
    extreme = stats.chisquare(tables, expected, axis=1)[0] >= stats.chisquare(counts, expected)[0] - 1e-9
    assert exact_p(design, 1.0, TaskControl()).p == pytest.approx(
        stats.multinomial.pmf(tables[extreme], 10, chances).sum()
    )


@pytest.mark.parametrize(
    ("key", "parameter", "message"),
    [
        ("poisson", 0, "The mean is 0, but it must be a finite number above 0"),
        ("poisson", math.nan, "The mean"),
        ("poisson", "two", "must be a number"),
        ("poisson", 5000, "Check the stated mean"),
        ("binomial", 1, "between 0 and 1"),
        ("hardy-weinberg", -0.2, "between 0 and 1"),
        ("benford", 0.5, "this option belongs to"),
    ],
)
def test_a_bad_parameter_is_refused(key, parameter, message):
    with pytest.raises(InputError, match=message):
        design_for([5, 2, 3], key=key, parameter=parameter)


@pytest.mark.parametrize(
    "names",
    [
        "WT,Carrier,Mutant",
        "WT,HET,KO",
        "WT,HT,MT",
        "Non-carrier,Carrier,Homozygous carrier",
        "Wild type,Intermediate,Mutant",
        "AA,Aa,aa",
        "M,MN,N",
        "+/+,+/-,-/-",
        "A1A1,A1A2,A2A2",
        "0,1,2",
    ],
)
def test_the_heterozygote_is_found_in_any_order(names):
    """36, 48 and 16 are 100 × (0.6², 2 × 0.6 × 0.4, 0.4²)."""
    for order in itertools.permutations(zip([36, 48, 16], names.split(","), strict=True)):
        counts, labels = zip(*order, strict=True)
        design = design_for(Table([counts], None, labels), key="hardy-weinberg")
        assert design.deviation == pytest.approx(np.zeros((1, 3)), abs=1e-9)


@pytest.mark.parametrize(
    ("labels", "code"), [("WT,Carrier,Mutant", "matched-by-label"), ("Red,Pink,XY", "order-guessed")]
)
def test_a_heterozygote_that_alleles_do_not_prove_is_named(labels, code):
    (note,) = design_for(labelled([36, 48, 16], labels), key="hardy-weinberg").notes
    assert note.code == code and note.message.startswith(
        f"“{labels.split(',')[1]}” was taken as the heterozygote"
    )


@pytest.mark.parametrize(
    ("labels", "names", "counts"),
    [
        ("C/C,C/T", ["C/C", "C/T", "T/T"], [30, 10, 0]),
        ("AG,GG", ["AA", "AG", "GG"], [0, 30, 10]),
        ("AA,aa", ["AA", "Aa", "aa"], [30, 0, 10]),
        ("WT,Mutant", ["WT", "heterozygote", "Mutant"], [30, 0, 10]),
        ("WT,Carrier", ["WT", "Carrier", "other homozygote"], [30, 10, 0]),
    ],
)
def test_an_absent_genotype_is_a_zero(labels, names, counts):
    design = design_for(labelled([30, 10], labels), key="hardy-weinberg")
    assert (design.column_labels, design.observed[0].tolist()) == (names, counts)
    assert "values-added" in {note.code for note in design.notes}


@pytest.mark.parametrize("labels", ["yes,no", "M,F"])
def test_two_other_categories_are_no_genotypes(labels):
    with pytest.raises(InputError, match="three genotypes"):
        design_for(labelled([30, 10], labels), key="hardy-weinberg")


def test_first_digits_need_no_notation():
    amounts = ["0.0042", "-1,234.5", "($ 907)", "3 000,5 €", "6.1e-7", "0.00", "2020-01-05", "4+", "NA"]
    assert [*map(first_digit, amounts)] == ["4", "1", "9", "3", "6", "0", None, None, None]


def test_a_column_of_many_amounts_is_counted_by_first_digit(tmp_path):
    amounts = 10 ** np.random.default_rng(0).uniform(-2, 6, 8000)
    (path := tmp_path / "amounts.csv").write_text("\n".join(["amount", *map(str, amounts), "0", "NA"]))
    design = design_for(read_table(path, rows="amount", first_digits=True), key="benford")
    digits = (amounts / 10 ** np.floor(np.log10(amounts))).astype(int)
    assert design.observed[0].tolist() == np.bincount(digits)[1:].tolist()
    assert {"missing-dropped", "category-left-out"} <= {note.code for note in design.table.notes}


def test_labels_that_are_amounts_are_counted_by_first_digit():
    table = Table([[2]] * 21, [str(2**k) for k in range(21)])
    counts = [14, 8, 4, 4, 4, 4, 0, 4, 0]
    assert design_for(table, key="benford").observed.ravel().tolist() == counts
    hint = suggestion(EditableTable.of(table), "auto", design_for(table))
    assert hint.kind == "benford" and hint.merged.editable.table().counts.ravel().tolist() == counts


def test_merging_is_offered_with_a_stated_parameter_too():
    table = labelled([109, 65, 22, 3, 1], "0,1,2,3,4")
    hint = suggestion(EditableTable.of(table), "poisson", design_for(table, key="poisson", parameter=0.7))
    assert hint.action == "Merge into 3+" and hint.merged.editable.table().counts.tolist() == [
        [109, 65, 22, 4]
    ]


def test_the_direction_is_that_of_the_first_cell():
    genes = design_for(labelled([75, 80, 45], "AA,Aa,aa"), key="hardy-weinberg")
    assert genes.deviation[0, 0] > 0
    assert genes.direction(True) == "heterozygotes (“Aa”) are less common than expected"
    spread = design_for([30, 20, 30], key="binomial").direction(True)
    assert spread == "the values vary more than expected, with too many cases at “0”"


@pytest.mark.parametrize(
    ("table", "options", "sentence"),
    [
        (
            labelled([75, 80, 45], "AA,Aa,aa"),
            {"design": "hardy-weinberg"},
            "A chi-square goodness-of-fit test showed a significant departure from Hardy-Weinberg proportions, "
            "χ²(1, N = 200) = 6.59, p = .010. The share of the allele in “AA” was estimated as 0.575. "
            "There were fewer heterozygotes (“Aa”) than expected, 80 against 97.7.",
        ),
        (
            labelled([48, 16, 36], "Carrier,Mutant,WT"),
            {"design": "hardy-weinberg"},
            "A chi-square goodness-of-fit test showed no significant departure from Hardy-Weinberg proportions, "
            "χ²(1, N = 100) < 0.001, p > .999. The share of the allele in “Mutant” was estimated as 0.4. "
            "Every count was as expected.",
        ),
        (
            [14, 48, 71, 52, 15],
            {"design": "binomial", "parameter": 0.5},
            "A chi-square goodness-of-fit test showed no significant departure from a binomial distribution with "
            "4 trials, χ²(4, N = 200) = 1.05, p = .902. The chance of a success was stated as 0.5. "
            "The largest departure was at “4”, with more cases than expected, 15 against 12.5.",
        ),
        (
            [109, 65, 22, 3, 1],
            {"design": "poisson"},
            "A Monte Carlo goodness-of-fit test of 100,000 draws, ordered by the chi-square statistic, showed no "
            "significant departure from a Poisson distribution, χ²(3, N = 200) = 0.60, p = .822. The mean was "
            "estimated as 0.61. The largest departure was at “3”, with fewer cases than expected, 3 against 4.11.",
        ),
    ],
)
def test_whole_sentences(table, options, sentence):
    assert conclude(table, **options).sentence == sentence


def test_a_stated_law_whose_tail_ends_with_the_cases_lets_each_draw_end_with_its_own():
    """Against a plain simulation of the values themselves."""

    def statistic(counts):
        chances = np.append(
            stats.poisson.pmf(np.arange(len(counts) - 1), 0.6), stats.poisson.sf(len(counts) - 2, 0.6)
        )
        return ((counts - 200 * chances) ** 2 / (200 * chances)).sum()

    counts, random = np.array([109, 65, 22, 3, 0, 1]), np.random.default_rng(1)
    draws = [statistic(np.bincount(random.poisson(0.6, 200))) for _ in range(3000)]
    result = conclude(counts, design="poisson", parameter=0.6)
    assert result.basis == "monte-carlo"
    assert result.p == pytest.approx(np.mean(np.array(draws) >= statistic(counts)), abs=0.03)
