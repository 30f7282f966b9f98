"""Whatever a file holds, it gives a table or a refusal, and no misreading goes unnoted."""

import contextlib

from hypothesis import given, settings
from hypothesis import strategies as st

from layouts import reading_of
from notes import codes
from powerdiv import InputError

PIECES = [*',;\t| \n\n\n"-%(.012xn\xa0²٣', "13", "2021", "1,204", "Total", "All", "NA", "---"]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "header": st.booleans(),
        "labels": st.booleans(),
        "totals": st.booleans(),
        "rows": st.just("1"),
        "weight": st.just("2"),
    },
)


@settings(max_examples=1500)
@given(
    st.binary(max_size=80)
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda p: "".join(p).encode()),
    OPTIONS,
)
def test_any_bytes_give_a_table_or_a_refusal(data, options):
    with contextlib.suppress(InputError):
        assert (reading_of(data, **options).table.counts >= 0).all()


@settings(max_examples=300)
@given(
    st.integers(2, 5).flatmap(
        lambda c: st.lists(st.lists(st.integers(0, 3000), min_size=c, max_size=c), min_size=2, max_size=5)
    ),
    st.sampled_from(",;\t "),
    st.booleans(),
)
def test_no_table_is_misread_without_a_note(counts, separator, labelled):
    rows = [[f"r{chr(97 + i)}"] * labelled + list(map(str, row)) for i, row in enumerate(counts)]
    table = reading_of("\n".join(separator.join(row) for row in rows)).table
    assert table.counts.tolist() == counts or {"header-guessed", "totals-guessed"} & set(codes(table))
