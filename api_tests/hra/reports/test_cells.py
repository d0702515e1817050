from math import inf, nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hra.reports.cells import Term, percent, shown, shown_alike


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.28431, "0.284"),
        (0.00012345, "0.000123"),
        (0.00009999999, "0.0001"),
        (1.2345e-5, "1.23e-05"),
        (0.99998123, "0.999981"),
        (1 - 1e-16, "1"),
        (-0.0, "0"),
        (999.7, "1,000"),
        (12345.6, "12,346"),
        (2.5e9, "2.50e+09"),
        (1234567, "1,234,567"),
        (inf, "infinite"),
        (nan, "not defined"),
        (None, "\N{EN DASH}"),
        (False, "no"),
        ("1.10", "1.10"),
        (" ", "\N{EN DASH}"),
        ("a\x1b[2J\nb", "a\ufffd[2J b"),
        (Term("noisy_or", "noisy-OR"), "noisy-OR"),
    ],
)
def test_a_cell_is_written_for_a_person(value, text):
    assert shown(value) == text


@given(st.floats(-1e300, 1e300))
def test_a_number_keeps_three_figures(value):
    assert float(shown(value).replace(",", "")) == pytest.approx(value, rel=0.00501, abs=0)


def test_a_column_has_one_notation():
    assert shown_alike([0.25, 0.004]) == ["0.25", "0.004"]
    assert shown_alike([0.25, 4e-6, 0.0, inf]) == ["2.50e-01", "4.00e-06", "0", "infinite"]
    assert shown_alike([0.25, 0.1234, 1.0, True, 1]) == ["0.250", "0.123", "1.00", "yes", "1"]


def test_a_share_is_all_or_nothing_only_if_it_is():
    shares = [0.0, 1e-9, 0.4714, 0.999987, 1.0]
    assert list(map(percent, shares)) == ["0%", "under 0.01%", "47.1%", "99.9987%", "100%"]
