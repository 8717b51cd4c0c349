"""A setting is declared in one place, and all else follows."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.study.plans import coast, problems, read, with_settings
from vaxloc.study import settings
from vaxloc.study.settings import SETTING_FIELDS, WORKBOOK_SETTINGS

NEW_SETTING = """\
    queue: int = declare(
        30, "Longest queue", "whole", Question.LIMITS, most=500, scenario_column=20, unit=Message("people"),
        example="20", help=Message("The most people who may wait."))
"""
# In a process of its own, whose vaxloc differs only in settings.py.
PROBE = """
import json, sys
from pathlib import Path
import vaxloc.study

folder = Path(sys.argv[1])
vaxloc.study.__path__.insert(0, str(folder))

from tests.study.plans import coast, problems, read, reference_page, with_settings
from vaxloc.results.result import Result
from vaxloc.study.files import read_grids
from vaxloc.views.settings import differences, settings_used
from vaxloc.workbook.template import write_template

scenarios = [["Scenario", "Longest queue"], ["Usual", None], ["Short", 10]]
study = read(with_settings(coast(Scenarios=scenarios), Longest_queue=40))
results = [Result(scenario, "no plan") for scenario in study.scenarios]
write_template(folder / "new.xlsx")
template = {grid.name: grid.rows for grid in read_grids(folder / "new.xlsx")}
print(json.dumps({
    "read": [scenario.settings.queue for scenario in study.scenarios],
    "swept": [scenario.name for scenario in read(coast(), "Longest queue=5; 6").scenarios],
    "refused": list(problems(with_settings(Longest_queue=501))),
    "Settings": template["Settings"],
    "Scenarios": template["Scenarios"][0],
    "fingerprints": [read(sheets).fingerprint for sheets in (coast(), with_settings(Longest_queue=40))],
    "used": dict(settings_used(results)),
    "differences": differences(results),
    "reference": reference_page(),
}))
"""


def test_a_setting_is_added_in_one_place(tmp_path):
    source = Path(settings.__file__).read_text(encoding="utf-8")
    (tmp_path / "settings.py").write_text(source.replace("    # fmt: on\n", NEW_SETTING), encoding="utf-8")
    output = subprocess.check_output([sys.executable, "-c", PROBE, tmp_path], cwd=Path(__file__).parents[2])
    seen = json.loads(output)

    assert seen["read"] == [40, 10]
    assert seen["swept"] == ["Longest queue 5", "Longest queue 6"]
    assert seen["refused"] == ["Settings!B4"]
    row = [row[0] for row in seen["Settings"]].index("Min stations per area") + 1  # the last of its question until now
    assert seen["Settings"][row] == ["Longest queue", "", "people", "20", "30", "The most people who may wait."]
    assert seen["Scenarios"][-1] == "Longest queue"
    untouched, changed = seen["fingerprints"]
    assert untouched == read(coast()).fingerprint != changed
    assert seen["used"]["Longest queue"] == ["40", "10"]
    assert seen["differences"] == [[], [["Longest queue", "10"]]]
    assert "| `Longest queue` | whole number | 30 | The most people who may wait. |" in seen["reference"]


@pytest.mark.parametrize("attribute", WORKBOOK_SETTINGS)
def test_a_setting_of_the_whole_workbook_is_refused_in_a_scenario(attribute):
    scenarios = [["Scenario", SETTING_FIELDS[attribute].name], ["Other", "1"]]
    assert list(problems(coast(Scenarios=scenarios))) == ["Scenarios!B1"]


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("Radius", "no limit"),
        ("Weeks", "no calendar"),
        ("Size tolerance %", "off"),
        ("Doses per container", "same as per physician"),
        ("Vaccinations per mobile team", "same as per physician"),
    ],
)
def test_what_the_released_template_says_of_a_blank_may_be_typed(name, word):
    (typed,) = read(with_settings(**{name: word})).scenarios
    (blank,) = read(with_settings(**{name: None})).scenarios
    assert typed == blank
