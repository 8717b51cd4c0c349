"""A catalogue takes effect wherever something is said, and only while its speaker speaks."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from jinja2 import Environment
from markupsafe import Markup

from vaxloc.base.errors import InputError
from vaxloc.examples import example_content
from vaxloc.pages import speech
from vaxloc.text import Message, Plural, counted, listing, say, say_n, speaking
from vaxloc.text.staff import Staff

GERMAN = {
    "{name} serves {served:people}.": "{served:people} gehen zu {name}.",
    ("{n} person", "{n} people"): ("{n} Person", "{n} Personen"),
    ("{n} more", "{n} more"): ("{n} weiterer", "{n} weitere"),
    "physician": "Arzt",
    "physicians": "Ärzte",
}
WEEKS = ("{n} week", "{n} weeks")
POLISH = {WEEKS: ("{n} tydzień", "{n} tygodnie", "{n} tygodni")}


def rendered(template, **values):
    return Environment(autoescape=True).from_string(template, speech.GLOBALS).render(values)


def test_a_translation_orders_the_places_as_it_likes(translated):
    with translated("de", GERMAN):
        assert say("{name} serves {served:people}.", name="Elm", served=1200) == "1.200 Personen gehen zu Elm."
        assert listing("ABCD", 2) == "A, B und 2 weitere"
        assert say("{names:or}", names=["A", "B"]) == "A oder B"


def test_what_the_catalogue_lacks_stays_english(translated):
    with translated("de", GERMAN):
        assert say("Doses is {doses}.", doses=1200) == "Doses is 1.200."
        assert [counted(n, "weeks") for n in (1, 2)] == ["1 week", "2 weeks"]


def test_a_language_has_its_own_plurals(translated):
    expected = ["1 tydzień", "2 tygodnie", "5 tygodni", "12 tygodni", "22 tygodnie"]
    with translated("pl", POLISH):
        assert [say_n(*WEEKS, n) for n in (1, 2, 5, 12, 22)] == expected
        assert [str(Plural(*WEEKS, n)) for n in (1, 2, 5, 12, 22)] == expected


def test_a_message_is_in_the_language_of_the_moment_when_it_is_said(translated):
    message = Message("{name} serves {served:people}.", name="Elm", served=2)
    with translated("de", GERMAN):
        assert str(message) == "2 Personen gehen zu Elm."
    assert str(message) == "Elm serves 2 people."


def test_a_value_is_never_translated(translated):
    with translated("de", GERMAN):
        assert say("{name}", name="physician") == "physician"


def test_the_planner_s_name_for_the_staff_comes_before_the_catalogue_s(translated):
    with translated("de", GERMAN):
        with speaking(staff=Staff.named("Pflegekraft, Pflegekräfte")):
            assert counted(1200, "staff") == "1.200 Pflegekräfte"
        assert (counted(1, "staff"), counted(2, "staff")) == ("1 Arzt", "2 Ärzte")


def test_the_speaker_is_put_back_after_an_error():
    with pytest.raises(InputError), speaking(locale_name="de"):
        example_content("none")
    assert counted(1200, "doses") == "1,200 doses"


def test_one_thread_s_language_does_not_reach_another():
    with ThreadPoolExecutor(1) as other:
        assert other.submit(counted, 1200, "doses").result() == "1,200 doses"
        with speaking(locale_name="de"):
            assert other.submit(counted, 1200, "doses").result() == "1,200 doses"


def test_the_package_s_errors_and_constants_are_translated(translated):
    catalogue = {
        'There is no example "{name}". Choose one of {names}.': "Kein Beispiel heißt {name}.",
        "To see a trade-off, set Radius to 9 or to 35 and solve again.": "Ändern Sie den Radius.",
    }
    with translated("de", catalogue):
        assert "Ändern Sie den Radius." in example_content("small").notes
        with pytest.raises(InputError, match="Kein Beispiel heißt none"):
            example_content("none")


def test_a_template_uses_the_same_catalogue(translated):
    template = '{{ language() }}: {{ say("{name} serves {served:people}.", name=name, served=2) }}'
    with translated("de", GERMAN):
        assert rendered(template, name="Elm & {Oak}") == "de: 2 Personen gehen zu Elm &amp; {Oak}."
    with speaking(locale_name="ar"):
        assert rendered("{{ direction() }}") == "rtl"


def test_a_link_in_a_sentence_is_kept_and_the_rest_is_escaped():
    template = '{{ say_n("{n} < {link}", "{n} < {link}, {name}", 1200, link=link, name="<{n}>") }}'
    assert rendered(template, link=Markup("<a>{n}</a>")) == "1,200 &lt; <a>{n}</a>, &lt;{n}&gt;"


def test_a_script_gets_the_translation_with_its_places_open(translated):
    with translated("de", GERMAN | {"{name} has no {staff}.": "Keine {staff} in {name}."}):
        assert speech.script_text("{name} has no {staff}.") == "Keine Ärzte in {name}."
        assert speech.number_marks() == {"thousands": ".", "decimal": ","}
    with translated("pl", POLISH):
        plural = speech.script_n(*WEEKS)
    chosen = [plural["forms"][int(plural["choice"][n])] for n in (1, 2, 5, 101, 122)]
    assert chosen == ["{n} tydzień", "{n} tygodnie", "{n} tygodni", "{n} tygodni", "{n} tygodnie"]
