"""Subgroups, bands and joint layers, against counts by pandas."""

import numpy as np
import pandas as pd
import pytest

from notes import codes
from powerdiv import InputError, conclude, read_table


@pytest.fixture
def frame():
    random, n = np.random.default_rng(1), 6000
    pick = random.choice
    return pd.DataFrame(
        {
            "arm": pick(["new", "old"], n),
            "cured": pick(["yes", "no"], n),
            "site": pick(["east", "north", "west", ""], n),
            "sex": pick(["F", "M"], n),
            "change": random.normal(0, 30, n).round(4),
        }
    )


@pytest.fixture
def read(frame, tmp_path):
    def read(text=None, **options):
        (path := tmp_path / "cases.csv").write_text(text or frame.to_csv(index=False), encoding="utf-8")
        return read_table(path, **options)

    return read


def test_a_filter_keeps_the_cases_that_meet_every_condition(frame, read):
    table = read(rows="arm", columns="cured", where={"Site": ["East", "west"], "sex": "F"})
    kept = frame[frame.site.isin(["east", "west"]) & (frame.sex == "F")]
    assert table.counts.tolist() == pd.crosstab(kept.arm, kept.cured).to_numpy().tolist()
    assert conclude(table).sentence.startswith(
        "Among the cases where site is east or west, and sex is F, a chi-square test of independence showed"
    )
    assert f"{len(kept):,} of 6,000 rows" in table.notes[0].message


def test_all_the_cases_are_no_subgroup(read):
    table = read(rows="arm", columns="cured")
    assert conclude(table).sentence.startswith("A chi-square") and "subgroup" not in codes(table)


def test_a_subgroup_stays_named_in_every_design(read):
    text = "amount,shop\n" + "".join(f"{13 * 1.37**k:.0f},{'AB'[k % 2]}\n" for k in range(60))
    table = read(text, rows="amount", where={"shop": "A"})
    assert conclude(table, design="benford").sentence.startswith("Among the cases where shop is A, ")


def test_bands_cut_a_measurement_of_any_number_of_values(frame, read):
    table = read(rows="change", columns="arm", bands={"change": [-10, 0.5]})
    cut = pd.cut(frame.change, [-np.inf, -10, 0.5, np.inf], right=False)
    assert table.row_labels == ("under −10", "−10 to under 0.5", "0.5 or more")
    assert table.counts.tolist() == pd.crosstab(cut, frame.arm).to_numpy().tolist()


def test_an_edge_starts_its_band_and_a_missing_number_stays_missing(read):
    table = read("age;ill\n39,9;y\n40;y\n40,0;n\n65;n\nNA;y\n-;n", rows="age", bands={"age": [40, 65]})
    assert table.counts.tolist() == [[1, 2, 1]] and "2 of 6 rows" in table.notes[0].message


def test_a_filter_can_choose_a_band(frame, read):
    table = read(rows="arm", bands={"change": 0}, where={"change": "0 or more"})
    assert table.counts.sum() == (frame.change >= 0).sum()


def test_a_label_written_once_reaches_its_rows_before_they_are_filtered(read):
    text = "site,arm,n\nHill,new,3\n,old,4\nVale,new,5\n,old,6"
    assert read(text, rows="arm", weight="n", where={"site": "Vale"}).counts.tolist() == [[5, 6]]


def test_layers_can_be_the_combinations_of_columns(frame, read):
    table, whole = read(rows="arm", columns="cured", layers="site,sex"), frame[frame.site != ""]
    assert (
        table.counts.tolist()
        == pd.crosstab([whole.site, whole.sex, whole.arm], whole.cured).to_numpy().tolist()
    )
    assert (table.layer_title, table.layers[::2][:3]) == ("site and sex", ("east, F", "east, M", "north, F"))


def test_a_column_whose_name_has_a_comma_is_one_column(read):
    text = 'a,b,"a,b"\n' + "x,p,one\ny,q,one\nx,q,two\ny,p,two\n"
    assert read(text, rows="a", columns="b", layers="a,b").layers == ("one", "one", "two", "two")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": {"site": "south"}}, "no value “south”. It has: east, north, west"),
        ({"where": {"town": "east"}}, "no column named “town”"),
        ({"where": {"site": []}}, "no value for the column “site”"),
        ({"where": "site=east"}, "must map columns to values"),
        ({"where": {"change": "99 or more", "site": "x"}, "bands": {"change": 99}}, "no value “x”"),
        (
            {"where": {"change": "999 or more"}, "bands": {"change": 999}},
            "no case where change is 999 or more",
        ),
        ({"bands": {"site": [1]}}, "which is no number"),
        ({"bands": {"change": [5, 5]}}, "must be finite, and rise"),
        ({"layers": "site,arm"}, "have no other use"),
        ({"layers": "site,change"}, "the limit is 200 layers"),
    ],
)
def test_a_request_that_cannot_be_met_names_its_cause(read, options, message):
    with pytest.raises(InputError, match=message):
        read(rows="arm", columns="cured", **options)
