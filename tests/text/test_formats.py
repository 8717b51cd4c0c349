"""Numbers and dates, in English and in other locales."""

import datetime
import math

import pytest
from babel.numbers import format_decimal, format_percent

from vaxloc.text import formats, speaking


@pytest.mark.parametrize(
    ("form", "shown"),
    [
        (formats.whole, {1_234_567.6: "1,234,568", -0.2: "0", None: "–", math.nan: "–", math.inf: "–"}),
        (formats.plain, {50.0: "50", 12.5: "12.5", 500_000: "500,000"}),
        (formats.measure, {12: "12.0", 999.96: "1,000", 0.04: "0.04", -0.0001: "0.0", None: "–", math.nan: "–"}),
        (formats.money, {12: "12", 12.5: "12.50", 1234.56: "1,235", None: "–"}),
        (formats.signed_whole, {1200: "+1,200", -3: "−3", -0.2: "0"}),
        (formats.signed_measure, {1.26: "+1.3", -1.26: "−1.3", -0.0001: "0.0"}),
    ],
)
def test_numbers_in_english(form, shown):
    assert {value: form(value) for value in shown} == shown


def test_only_nobody_is_0_and_only_everyone_is_100_percent():
    shares = [0, 0.0001, 0.004, 0.5, 0.996, 0.9999, 1, None]
    assert [*map(formats.percent, shares)] == ["0%", "<0.1%", "0.4%", "50%", "99.6%", ">99.9%", "100%", "–"]


def test_at_most_is_rounded_up():
    shares = [1e-9, 0.00041, 0.0121, 0.07, 0.121]
    assert [*map(formats.percent_at_most, shares)] == ["0.01%", "0.05%", "1.3%", "7%", "13%"]


def test_numbers_and_dates_in_german():
    with speaking(locale_name="de"):
        assert formats.plain(1234.5) == "1.234,5"
        assert (formats.whole(1_234_567), formats.measure(0.04), formats.money(12.5)) == ("1.234.567", "0,04", "12,50")
        assert formats.percent(0.9999) == ">99,9\N{NO-BREAK SPACE}%"
        assert formats.day(datetime.date(2027, 3, 4)) == "4. März 2027"
    assert formats.day(datetime.date(2027, 3, 4), "medium") == "4 Mar 2027"


@pytest.mark.parametrize("locale", ["en_GB", "de", "fr", "es", "tr"])
def test_the_fast_formats_agree_with_babel(locale):
    with speaking(locale_name=locale):
        assert formats.decimal(1_234_567.25, 2) == format_decimal(1_234_567.25, locale=locale)
        assert formats.percent(0.25) == format_percent(0.25, locale=locale)
