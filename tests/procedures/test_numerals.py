from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from procedures.numerals import (
    decimal_sign_shown_by,
    format_number,
    parse_number,
    significant,
    to_place,
    with_uncertainty,
)


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("10 000,005", "10000.005"),
        ("10\u202f000.005", "10000.005"),
        ("10'000.50", "10000.50"),
        ("10,000.5", "10000.5"),
        ("10.000,5", "10000.5"),
        ("0,010", "0.010"),
        ("1000,000", "1000.000"),
        ("\u22120.5", "-0.5"),
        ("+ 1.20", "1.20"),
        ("1,5e-3", "0.0015"),
        (".5", "0.5"),
        ("100.000 12", "100.00012"),
    ],
)
def test_a_number_keeps_its_digits(text, digits):
    assert str(parse_number(text)) == digits


@pytest.mark.parametrize(
    "text", ["", "-", "1 2", "12 34.5", "1.2.3", "1,2,3", "nan", "inf", "1e999", "1_0", "٣", "9" * 61]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(("text", "sign"), [("10,000", None), ("10,000", "."), ("10.000", ",")])
def test_a_mark_that_may_group_thousands_is_never_guessed(text, sign):
    with pytest.raises(ValueError, match="ambiguous"):
        parse_number(text, sign)
    assert str(parse_number(text, text[2])) == "10.000"


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("0,010 g", ","),
        ("1.5", "."),
        ("10,000 g", None),
        ("10.000", None),
        ("12", None),
        ("1,000.5", "."),
        ("x", None),
    ],
)
def test_only_a_plain_case_shows_the_decimal_sign(text, sign):
    assert decimal_sign_shown_by(text) == sign


@pytest.mark.parametrize(
    ("value", "uncertainty", "expected"),
    [
        (10000.025, 0.0583, ("10000.025", "0.058")),
        (1.23456, 0.0996, ("1.23", "0.10")),
        (2.675, 0.125, ("2.68", "0.13")),
        (-2.675, 0.11, ("-2.68", "0.11")),
        (-0.0001, 0.2, ("0.00", "0.20")),
        (123456.0, 1234.0, ("123500", "1200")),
        (0.1 + 0.2 + 0.005, 0.5, ("0.31", "0.50")),
        (1.5, 0.0, ("1.5", "0")),
    ],
)
def test_the_rounding_rule(value, uncertainty, expected):
    assert tuple(f"{each:f}" for each in with_uncertainty(value, uncertainty)) == expected


@given(st.floats(1e-12, 1e12))
def test_an_uncertainty_has_two_digits_and_moves_by_half_a_place_at_most(value):
    rounded = significant(value)
    assert len(rounded.as_tuple().digits) == 2
    assert abs(float(rounded) - value) <= 0.5000001 * 10.0 ** rounded.as_tuple().exponent


def test_a_half_goes_away_from_zero():
    assert [str(to_place(each, Decimal(1))) for each in (0.5, 1.5, 2.5, -2.5)] == ["1", "2", "3", "-3"]


@pytest.mark.parametrize(
    ("value", "language", "text"),
    [("10000.025", "en", "10 000.025"), ("1234.5678", "de", "1234,5678"), ("-0.000012", "de", "-0,000 012")],
)
def test_si_spacing_and_the_decimal_sign(value, language, text):
    assert format_number(Decimal(value), language) == text


@given(st.decimals(-(10**9), 10**9, places=7), st.sampled_from([("en", "."), ("de", ",")]))
def test_what_is_printed_reads_back(value, convention):
    language, sign = convention
    assert parse_number(format_number(value, language), sign) == value
