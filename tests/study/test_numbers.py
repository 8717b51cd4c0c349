"""Numbers as text: read rightly, or refused, and never read as something else."""

import datetime
import math
import random

import pytest

from vaxloc.reading.cells import Formatted, Unreadable
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.study.schema import DISTANCES, REGIONS, STATIONS
from vaxloc.study.settings import SETTING_FIELDS

FIELDS = {f.name: f for f in (*REGIONS.columns, *STATIONS.columns, *DISTANCES.columns, *SETTING_FIELDS.values())}


def numbers(name, *cells, **style):
    return read_numbers(cells, FIELDS[name], NumberStyle(**style))


@pytest.mark.parametrize(
    ("name", "cells", "values"),
    [
        ("Population", ["31,000", "12.500", "1 200", "1\u202f200", "1'200", "1’200"], [31000, 12500, *[1200] * 4]),
        ("Population", ["12,34,567", "1.234.567", "1,234,567", "١٢٣", " 12\xa0"], [1234567] * 3 + [123, 12]),
        ("Population", ["1.2 million", "30k", "900 Einwohner", "1.5E+03"], [1_200_000, 30_000, 900, 1500]),
        ("Capacity", ["1.200", "250,0", "1.200,00", "80 people", 259.99999999999994], [1200, 250, 1200, 80, 260]),
        ("Distance", ["1,234", "12,5"], [1.234, 12.5]),
        ("Distance", ["1,234", "12.5"], [1234, 12.5]),
        ("Distance", ["1.234", "1.234,5", "7 km", "0,123"], [1234, 1234.5, 7, 0.123]),
        ("Opening cost", ["€ 1.250,50", "9.000,- €", "300 EUR"], [1250.5, 9000, 300]),
        ("Opening cost", ["$9,000", "$12,345"], [9000, 12345]),
        ("Size", ["25%", Formatted(0.5, "0%")], [0.25, 0.5]),
        ("Size tolerance %", [20, "20%", "20 %", Formatted(0.2, "0%"), Formatted(0.07, "0.0%")], [20] * 4 + [7]),
        ("Size tolerance %", [Formatted(20, '0"%"'), Formatted(20, "0\\%")], [20, 20]),
        ("Time limit", ["90 s", "2 min", "0,5 h"], [90, 120, 1800]),
        (
            "Latitude",
            ["52,520", "５２．５２０", "33.5° S", "S 33,5", "−33.5", "-0°30'"],
            [52.52] * 2 + [-33.5] * 3 + [-0.5],
        ),
        ("Latitude", ["52°30'N", "52° 30′ 36″ N", "52 30 36", "N52°30.6'"], [52.5, 52.51, 52.51, 52.51]),
        ("Longitude", ["13.4E", "13,4° O", "70.25 W", "1e-05"], [13.4, 13.4, -70.25, 0.00001]),
    ],
)
def test_text_is_read_by_its_column(name, cells, values):
    read = numbers(name, *cells)
    assert not read.faults
    assert read.values.tolist() == pytest.approx(values, rel=1e-14)


@pytest.mark.parametrize(
    ("name", "cells", "kind"),
    [
        ("Distance", ["1,234", 7, "12"], "ambiguous"),
        ("Distance", ["1,234", "2,5", "3.5"], "ambiguous"),
        ("Size", ["1.234", 30], "ambiguous"),
        ("Size", ["1.200", 2.5], "ambiguous"),
        ("Population", ["31.000", "12.50"], "ambiguous"),
        ("Population", ["1.250 million"], "ambiguous"),
        ("Distance", ["15 miles"], "unit"),
        ("Capacity", ["5 m"], "unit"),
        ("Capacity", ["80%"], "unit"),
        ("Capacity", [Formatted(1, "0%")], "percentage"),
        ("Capacity", ["12,5"], "fraction"),
        ("Capacity", [datetime.date(2021, 5, 1)], "date"),
        ("Capacity", [Unreadable("#N/A")], "error"),
        ("Capacity", [Unreadable("", is_formula=True)], "formula"),
        ("Capacity", [-1], "range"),
        ("Population", ["1e400"], "range"),
        ("Latitude", [91], "range"),
        *[("Capacity", [text], "not a number") for text in (True, "-", "n/a", "100-200", "200/day", "1.2.3", "1 2")],
        *[("Capacity", [text], "not a number") for text in ("12,34.5", "ca. 200", "1200 1)", "nan", "5-")],
        *[("Population", [text], "unit") for text in ("(5)", "1234²", "<500", "900*")],
        *[("Latitude", [text], "not a number") for text in ("13.4 E", "-33 S", "52°70'", "52.5°30'", "52.520.008")],
    ],
)
def test_what_could_be_misread_is_refused(name, cells, kind):
    read = numbers(name, *cells)
    assert read.faults[0].kind == kind
    assert math.isnan(read.values[0])


def test_the_setting_settles_what_the_column_cannot():
    assert numbers("Distance", "1,234", decimal_mark=",").values[0] == 1.234
    assert numbers("Distance", "1,234", decimal_mark=".").values[0] == 1234


def test_a_likely_reading_comes_with_a_remark():
    read = numbers("Distance", "1.234", likely_mark=".")
    assert read.values[0] == 1.234
    assert "was read as 1.234" in read.remarks[0]
    assert numbers("Distance", "1.234", likely_mark=",").faults
    assert "was read as 9000" in numbers("Opening cost", "9.000").remarks[0]


def test_currencies_are_not_mixed():
    assert list(numbers("Opening cost", "5 €", "EUR 6", "$7").faults) == [2]


def test_words_for_a_blank():
    read = numbers("Capacity", "unlimited", " ", "", None, math.inf)
    assert not read.faults
    assert all(map(math.isnan, read.values))


def spelt(value, decimals, decimal_mark, group_mark):
    return f"{value:,.{decimals}f}".translate({ord(","): group_mark, ord("."): decimal_mark})


CONVENTIONS = [(".", ","), (",", "."), (",", " "), (".", "'"), (",", "\xa0"), (".", ""), (",", "")]


@pytest.mark.parametrize("seed", range(5))
def test_a_column_in_any_one_convention_is_read_rightly_or_refused(seed):
    rng, accepted = random.Random(seed), 0
    for _ in range(400):
        marks, decimals = rng.choice(CONVENTIONS), rng.randrange(5)
        values = [round(rng.random() * 10 ** rng.randrange(1, 8), decimals) for _ in range(rng.randrange(1, 6))]
        read = numbers("Distance", *(spelt(value, decimals, *marks) for value in values))
        assert all(fault.kind == "ambiguous" for fault in read.faults.values())
        assert all(at in read.faults or read.values[at] == value for at, value in enumerate(values))
        accepted += not read.faults
    assert accepted > 340


@pytest.mark.parametrize("name", ["Population", "Capacity"])
def test_counts_are_never_in_doubt(name):
    rng = random.Random(name)
    for _ in range(300):
        values = [rng.randrange(10 ** rng.randrange(1, 9)) for _ in range(4)]
        assert numbers(name, *(spelt(value, 0, *rng.choice(CONVENTIONS)) for value in values)).values.tolist() == values
