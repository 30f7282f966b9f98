"""Choosing between the plain text and the HTML of a copied table."""

import pytest

from powerdiv_gui.clipboard import copy_text, on_clipboard, table_text

TABLE = "<table><tr><td>1</td><td>2</td></tr><tr><td>3</td><td>4</td></tr></table>"


@pytest.mark.parametrize(
    ("plain", "html", "expected"),
    [
        ("1\t2\n3\t4\n", TABLE, "1\t2\n3\t4\n"),
        ("1\n2\n3\n4", TABLE, TABLE),
        ("1\n2\n3\n4", "<p>1 2 3 4</p>", "1\n2\n3\n4"),
    ],
)
def test_html_is_taken_only_when_the_plain_text_has_lost_the_shape(qapp, plain, html, expected):
    copy_text(plain, html)
    found = table_text(on_clipboard())
    qapp.clipboard().clear()
    assert found.removesuffix("</body></html>") == expected
