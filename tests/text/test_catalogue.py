"""Translators get every message of the source, the templates and the scripts."""

import subprocess
import sys
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from jinja2 import TemplateSyntaxError

from vaxloc.text.catalogue import extracted

ROOT = Path(__file__).parents[2]


@pytest.fixture
def messages(tmp_path):
    """Those of one file, by their English."""

    def extract(name, source):
        (tmp_path / name).write_text(source, encoding="utf-8")
        return {message.id: message for message in extracted([tmp_path]) if message.id}

    return extract


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ('say("Close {name}.", name="Elm")', {"Close {name}."}),
        ('Message("One half "\n  "and × the other.")', {"One half and × the other."}),
        ('say_n("A row", "Rows", len(rows))', {("A row", "Rows")}),
        ('Plural("A row", "Rows", 2, name="Elm")', {("A row", "Rows")}),
        ('say("In {rows}.", rows=say_n("a row", "rows", 2))', {"In {rows}.", ("a row", "rows")}),
        ('say("Usually {x}", x=" / ".join(str(x) if x else say("closed") for x in all))', {"Usually {x}", "closed"}),
        ("""line = f'  {say("Done.")}'""", {"Done."}),
        ('say(text, name="Elm"), print("Not a message.")', set()),
    ],
)
def test_from_python(messages, source, found):
    assert set(messages("code.py", source)) == found


@pytest.mark.parametrize("name", ["page.html", "body.txt"])
def test_from_a_template(messages, name):
    source = '{{ say("Close {name}.", name=say("all")) }} {% if n %}{{ say_n("A row", "Rows", n) }}{% endif %}'
    assert set(messages(name, source)) == {"Close {name}.", "all", ("A row", "Rows")}


@pytest.mark.parametrize("name", ["page.html", "search.js"])
def test_from_a_script(messages, name):
    source = 'const texts = [{{ script_text("Go to {name}.")|tojson }}, {{ script_n("A hit", "Hits")|tojson }}];'
    assert set(messages(name, source)) == {"Go to {name}.", ("A hit", "Hits")}


def test_a_message_has_all_its_places_and_the_note_for_translators(messages, tmp_path):
    found = messages("code.py", '# Translators: of a road.\nsay("closed")\n# Not for them.\nsay("closed")\n')["closed"]
    assert found.locations == [(f"{tmp_path.name}/code.py", 2), (f"{tmp_path.name}/code.py", 4)]
    assert found.auto_comments == ["Translators: of a road."]


def test_a_broken_template_is_not_passed_over(messages):
    with pytest.raises(TemplateSyntaxError):
        messages("page.html", '{{ say("Done.") }} {% if %}')


def test_the_command_writes_the_package_s_messages(tmp_path):
    command = [sys.executable, "-m", "vaxloc.text.catalogue", tmp_path / "vaxloc.pot", "vaxloc", "templates"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    with (tmp_path / "vaxloc.pot").open("rb") as file:
        catalogue = read_po(file)
    assert not done.stderr
    assert catalogue["{n} person"].id == ("{n} person", "{n} people")
    assert [file for file, _ in catalogue["by car"].locations if file == "vaxloc/roads/speeds.py"]
