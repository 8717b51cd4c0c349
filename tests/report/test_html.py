import html
import re

import pytest

from tests.report.samples import MARKUP, awkward, bare, full, several
from tests.results.made import NEARER, REGIONS, STATIONS, impossible, made, scattered, swept
from vaxloc.base.errors import ReportError
from vaxloc.report import content
from vaxloc.report.html import check_templates, copy_templates, render_report


def words(page):
    body = re.sub(r"<(style|script)\b.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())


def test_one_scenario_opens_on_its_answer_and_has_every_section():
    text = words(render_report([full()], notes=["The inputs have changed."]))
    order = [
        "The inputs have changed.",
        "2 stations with 5 physicians vaccinate 1,000 people",
        "50 people beyond the 30 km radius",
        "West hall and East clinic",
        "No plan is more than 0.7% better",
        "Dune is far.",
        "Where the stations are",
        "Where does my town go?",
        "Every station is within its bounds",
        "Dune North East clinic 33.0 50",
        "200 people (20%) cross a state border",
        "West hall East clinic 18,000 600 30.0 500 550",
        "These figures ignore capacity, except the last column",
        "straight lines",
        "Radius 30 km",
    ]
    places = [text.index(part) for part in order]
    assert places == sorted(places)


def test_several_scenarios_open_on_their_comparison():
    text = words(render_report(several()))
    first_screen = text[: text.index("Where people travel far")]
    assert "3 5 2.0 km 12.0 km" in first_screen and "Too tight Radius: 1 km" in first_screen
    assert first_screen.index("Base: 2 stations with 5 physicians vaccinate") < first_screen.index("Three stations")
    assert "Too tight has no plan. Dune has no station within 1 km." in first_screen
    assert "Today: The plan leaves 50 people without a station." in first_screen
    assert "Three stations 1 0 0 0 −3.3 km 0 200" in text


def test_a_sweep_is_drawn_with_its_beaten_plans():
    page = render_report([swept(20, 40, 10.0), swept(30, 42, 11.0), swept(40, 10, 28.0)])
    assert page.count('class="mark"') == 2
    assert page.count('class="mark beaten"') == 1
    assert "30 beaten by 20" in words(page)
    assert "further station" not in words(page)


def test_wastage_is_spoken_of_only_where_a_container_is_given():
    assert "wasted" not in words(render_report([made()])).lower() and "left over" not in render_report([made()])
    text = words(render_report([made(settings={"doses_per_container": 250})]))
    assert "250 doses are left over" in text and "Wasted doses" in text


def test_without_coordinates_names_or_states_the_rest_is_kept():
    page = render_report([bare()])
    assert "<svg" not in page
    text = words(page)
    assert "r4 B 33.0 50" in text
    assert "Journey, min" in text
    assert " km" not in text
    assert "State by state" not in text


def test_minutes_and_kilometres_share_no_axis():
    text = words(render_report([made(), bare()]))
    assert "Journeys in km, counted" in text
    assert "Journeys in min, counted" in text
    assert "ranges from 2.0" not in text[: text.index("Status")]


def test_a_broken_bound_is_marked_in_words_and_not_by_colour_alone():
    stations = [STATIONS[0], (*STATIONS[1][:5], 0, 300), (*STATIONS[2][:5], 20, 90)]
    text = words(render_report([made(stations=stations, idle=["C"], status="evaluated")]))
    assert "1 station is over capacity. 1 station is below the minimum" in text
    assert "East clinic ! 400 up to 300" in text


@pytest.mark.parametrize(
    ("results", "said"),
    [
        ([impossible()], "Raise Radius."),
        ([impossible(), impossible("Other")], "None of the 2 scenarios has a plan."),
        ([impossible(), made()], "Base: 2 stations"),
        ([made([])], "nobody to vaccinate"),
        ([made([], idle=["A"]), made(NEARER, name="Some")], "Some: 3 stations"),
        (
            [made([("007", "A", 1, 0.0)], regions=REGIONS[:1], stations=[("A", "", "", 52.0, 10.0, 0, 0)])],
            "has a station in their own region",
        ),
        ([made(), scattered(50, 3)], "Base: 2 stations with 5 physicians"),
    ],
)
def test_odd_results_get_a_report_without_nonsense(results, said):
    page = render_report(results)
    assert said in words(page)
    assert not re.search(r"\b(nan|inf|None(?! of))\b", page[: page.index("<script")])


def test_markup_in_planners_text_is_escaped_everywhere():
    page = render_report(awkward(), notes=[MARKUP])
    assert "<img" not in page
    assert "<!--" not in page
    assert page.count("</script>") == 3
    assert f"{MARKUP}2" in words(page)


def test_unprintable_characters_cannot_spoil_the_file():
    page = render_report(awkward("a\x00b\x1b\ud83d\u202ec"))
    assert not set(page.encode().decode()) & set("\x00\x1b\u202e")


def test_tables_are_cut_with_a_note_so_that_the_size_is_bounded(monkeypatch):
    monkeypatch.setattr(content, "_ROWS", 100)
    monkeypatch.setattr(content, "MOST_DETAILED", 2)
    big = scattered(600, 200)
    text = words(render_report([big, scattered(600, 10, name="Few"), scattered(600, 20, name="Third")]))
    assert f"the first 90 of {len(big.staffing)} rows" in text
    assert text.count("Which stations open") == 2
    assert "Third 20" in text
    assert "the later ones have no map or tables" in text


def test_a_national_study_of_ten_scenarios_is_under_three_megabytes():
    results = [scattered(11_500, 40 * n, name=f"Plan {n}") for n in range(1, 11)]
    assert len(render_report(results).encode()) < 3_000_000


def own(folder, name, text):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8-sig")  # as Notepad saves it
    return folder


def test_a_planners_template_extends_the_shipped_one(tmp_path):
    (tmp_path / "logo.png").write_bytes(b"logo")
    own(tmp_path, "report/theme.css", ":root { --accent: rebeccapurple; }")
    header = """{% block header %}<img alt="Ämter" src="{{ picture('logo.png') }}">{% endblock %}"""
    own(tmp_path, "report/report.html", '{% extends "vaxloc/report/report.html" %}' + header)
    page = render_report([full()], templates=tmp_path)
    assert '<img alt="Ämter" src="data:image/png;base64,bG9nbw==">' in page
    assert "rebeccapurple" in page
    assert "--rule:" in page  # a theme need not repeat what it leaves alone
    assert "Who travels furthest" in page


def test_copied_templates_give_the_same_report_and_never_overwrite(tmp_path):
    assert tmp_path / "mail/body.html" in copy_templates(tmp_path)
    assert render_report(several(), templates=tmp_path) == render_report(several())
    own(tmp_path, "report/theme.css", "mine")
    assert copy_templates(tmp_path) == []
    assert "mine" in (tmp_path / "report/theme.css").read_text()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("\n{% if %}", r"report\.html, line 2"),
        ("\n\n{{ report.titel }}", r"report\.html, line 3.*titel"),
        ('{% include "gone.html" %}', "There is no template gone.html"),
        ("{{ picture('../logo.png') }}", "There is no picture"),
    ],
)
def test_a_fault_in_a_template_names_its_line(tmp_path, text, said):
    with pytest.raises(ReportError, match=said):
        render_report([made()], templates=own(tmp_path, "report/report.html", text))


def test_a_wrong_templates_folder_is_refused_before_solving(tmp_path):
    with pytest.raises(ReportError, match="does not exist"):
        check_templates(tmp_path / "missing")
    with pytest.raises(ReportError, match="replaces nothing"):
        check_templates(own(tmp_path, "mine.html", ""))
    with pytest.raises(ReportError, match=r"body\.txt, line 1"):
        check_templates(own(tmp_path, "mail/body.txt", "{{"))


def test_the_first_screen_names_a_fixed_rules_breaches_and_says_a_shared_warning_once():
    shared = "1 region has a demand of 0."
    rule = made(name="Nearest", status="evaluated", settings={"assignment": "closest"}, warnings=("A is full.", shared))
    text = words(render_report([made(warnings=(shared,)), rule, impossible()]))
    first_screen = text[: text.index("Where people travel far")]
    assert "Nearest: A is full." in first_screen
    assert first_screen.count(shared) == 1
