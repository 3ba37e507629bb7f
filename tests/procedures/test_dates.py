from datetime import date

import pytest

from procedures.dates import order_shown_by, parse_date, parse_moment


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-14",
        "2024/3/14",
        "20240314",
        "14.03.2024",
        "14. 3. 2024",
        "14.3.24",
        "14/03/2024",
        "3/14/2024",
        "14-03-2024",
        "14 March 2024",
        "14-Mar-24",
        "March 14th, 2024",
        "14. März 2024",
        "Thu, 14 Mar 2024",
        "Donnerstag, 14. März 2024",
        "2024-03-14T00:00:00",
    ],
)
def test_spellings_of_a_date(text):
    assert parse_date(text) == date(2024, 3, 14)


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("2024-03-14T13:05:09.5+01:00", "13:05:09.500000+01:00"),
        ("14.03.2024, 13:05 Uhr", "13:05:00"),
        ("3/14/2024 1:05 PM", "13:05:00"),
        ("12:05 am", "00:05:00"),
        ("2024-03-14 13:05Z", "13:05:00+00:00"),
    ],
)
def test_spellings_of_a_time(text, clock):
    assert parse_moment(text)[1].isoformat() == clock


def test_day_and_month_are_never_guessed():
    with pytest.raises(ValueError, match="Write 2024-04-03 or 2024-03-04"):
        parse_date("03/04/2024")
    assert parse_date("03/04/2024", order_shown_by(["03/04/2024", "03/13/2024 10:00"])) == date(2024, 3, 4)
    assert order_shown_by(["13/04/2024", "04/13/2024"]) is None


@pytest.mark.parametrize(
    "text", ["", "31.02.2024", "45365", "2024-03-14 25:00", "13:00 pm", "24-03-14", "soon"]
)
def test_what_is_no_date_is_refused(text):
    with pytest.raises(ValueError, match="write it as"):
        parse_moment(text)
