"""How a message is filled in, in English."""

import datetime
import pickle
from pathlib import Path

import numpy as np
import pytest

from vaxloc.text import Few, Message, Plural, counted, listing, say, say_n, sentences, speaking
from vaxloc.text.staff import Staff


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("2027", "2027"),
        (12_345, "12,345"),
        (np.int64(12_345), "12,345"),
        (1234.5, "1,234.5"),
        (np.float32(2.5), "2.5"),
        (0.07 * 100, "7"),
        (datetime.date(2027, 1, 4), "4 January 2027"),
        (["A", 2000], "A and 2,000"),
        (Few(["A"], 9), "A and 8 more"),
        (Path("plan.xlsx"), "plan.xlsx"),
        (Message("{n:people}", n=1), "1 person"),
    ],
)
def test_a_value_is_shown_by_its_type(value, shown):
    assert say("({value})", value=value) == f"({shown})"


def test_a_place_can_name_its_format():
    said = say("{x:whole} | {x:measure} | {x:money} | {x:percent} | {x:points} | {x:doses}", x=0.75)
    assert said == "1 | 0.8 | 0.75 | 75% | 0.75% | 1 dose"
    assert say("{names:or}", names=["A", "B", "C"]) == "A, B or C"


@pytest.mark.parametrize(
    ("n", "said"),
    [(0, "0 rows are"), (1, "1 row is"), (2, "2 rows are"), (1001, "1,001 rows are"), (np.float64(0.9), "1 row is")],
)
def test_the_plural_fits_the_number_that_is_shown(n, said):
    assert say_n("{n} row is", "{n} rows are", n) == str(Plural("{n} row is", "{n} rows are", n)) == said


def test_values_may_have_the_names_of_the_arguments():
    assert say("{text}", text="a") == str(Message("{text}", text="a")) == "a"
    assert say_n("{one}", "{one} {many}", 2, one="a", many="b") == "a b"


@pytest.mark.parametrize("name", ["{n}", "{staff}", "{name:whole}", "{name.real}", "{", "}", "{{}}", "100%s"])
def test_a_value_with_braces_stays_text(name):
    assert say("Close {name}.", name=name) == f"Close {name}."
    assert say_n("{name}", "{name}: {n}", 2, name=name) == f"{name}: 2"
    assert say("{names}", names=[name, name]) == f"{name} and {name}"
    assert say("({inner})", inner=Message("Close {name}.", name=name)) == f"(Close {name}.)"
    with speaking(staff=Staff(name, name)):
        assert counted(2, "staff") == f"2 {name}"


def test_a_message_writes_its_own_braces_twice():
    assert say("Type {{{name}}}.", name="a") == "Type {a}."


@pytest.mark.parametrize("text", ["{other}", "{day.year}", "{names[0]}"])
def test_a_place_is_a_value_s_name_and_nothing_more(text):
    with pytest.raises(KeyError):
        say(text, day=datetime.date(2027, 1, 4), names=["A"])


@pytest.mark.parametrize(
    ("items", "most", "listed"),
    [
        ("", None, ""),
        ("A", None, "A"),
        ("AB", None, "A and B"),
        ("ABC", 2, "A, B and C"),  # "1 more" would be no shorter
        ("ABCD", 2, "A, B and 2 more"),
        ("ABCDEFGH", None, "A, B, C, D, E, F and 2 more"),
        (Few("AB", 3), None, "A, B and 1 more"),
        (Few("ABC", 5003), 2, "A, B and 5,001 more"),
        (Few("AB", 2), None, "A and B"),
    ],
)
def test_a_listing_names_the_first_and_counts_the_rest(items, most, listed):
    assert listing(items, most) == listed


def test_the_speaker_says_how_many_a_list_names():
    with speaking(most_named=1):
        assert say("{names}", names=list("ABC")) == listing(iter("ABC")) == "A and 2 more"
        assert listing("ABC", 3) == "A, B and C"


def test_sentences_leave_out_what_is_empty():
    assert sentences(None, "One.", "", Message("Two.")) == "One. Two."
    assert sentences(None, "") == ""


def test_the_staff_are_physicians_unless_they_are_named():
    message = Message("{Staff}: {n:staff}. Each {staff_member} counts among the {staff} at {name}.", n=1, name="X")
    assert str(message) == "Physicians: 1 physician. Each physician counts among the physicians at X."
    with speaking(staff=Staff.named("midwife")):
        assert str(message) == "Midwives: 1 midwife. Each midwife counts among the midwives at X."
        assert say("{name}: {n:staff}", name="Physicians' House", n=2) == "Physicians' House: 2 midwives"


def test_a_value_comes_before_the_staff_s_name():
    assert say("{staff}", staff=12) == "12"


def test_a_message_can_be_compared_and_sent_to_another_process():
    message = Plural("{n} of {names}", "{n} of all {names}", 2, names=["A", "B"])
    copy = pickle.loads(pickle.dumps(message))
    assert str(copy) == "2 of all A and B"
    assert len({message, copy, Plural("{n} of {names}", "{n} of all {names}", 3, names=["A", "B"])}) == 2
