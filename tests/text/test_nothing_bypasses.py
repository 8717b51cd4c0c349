"""Every text that people read goes through the catalogue."""

import re
from pathlib import Path

import jinja2
import pytest

from tests.text.sources import faults
from vaxloc.base.resources import TEMPLATES
from vaxloc.pages.templating import shipped_templates

PACKAGE = Path(__file__).parents[2] / "vaxloc"
SILENT = ("engine", "campaign", "teams")  # they work on arrays, and only programmers read their texts
READ_ALOUD = re.compile(r'\b(?:title|alt|aria-label|placeholder)="([^"]*)"')
UNSEEN = re.compile(r"<(script|style)\b.*?</\1>|<!--.*?-->|<[^>]*>|&\w+;", re.S)


def test_in_the_source():
    files = [file for file in sorted(PACKAGE.rglob("*.py")) if file.relative_to(PACKAGE).parts[0] not in SILENT]
    assert len(files) > 100
    assert [fault for file in files for fault in faults(file)] == []


@pytest.mark.parametrize("name", [each.as_posix() for each in shipped_templates() if each.suffix in (".html", ".txt")])
def test_in_a_template(name):
    tokens = jinja2.Environment().lex((TEMPLATES / name).read_text("utf-8"))
    markup = "".join(text if kind == "data" else " " for _, kind, text in tokens)
    assert re.findall("[A-Za-z]{2,}", " ".join([UNSEEN.sub(" ", markup), *READ_ALOUD.findall(markup)])) == []
