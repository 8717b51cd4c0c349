"""Gathers the messages of the source and the templates into a gettext template for translators.

python -m vaxloc.text.catalogue vaxloc.pot vaxloc templates
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import write_po

# Each way to say something, with the positions of its texts for one and for many.
KEYWORDS = {"say": None, "Message": None, "script_text": None, "say_n": (1, 2), "Plural": (1, 2), "script_n": (1, 2)}
_JINJA = "jinja2.ext:babel_extract"
_NOTE = "Translators:"  # begins a comment, on the line above a message, that the translator gets to see


def _from_python(file: Any, *_: Any, **__: Any) -> Iterator[tuple[int, str, tuple[str | None, ...], list[str]]]:
    """Babel's own reader of Python loses some of the messages that are values of others."""
    source = file.read().decode()
    lines = ["", *source.split("\n")]
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: call.lineno):
        if isinstance(call.func, ast.Name) and call.func.id in KEYWORDS and call.args:
            texts = tuple(str(each.value) if isinstance(each, ast.Constant) else None for each in call.args)
            above = lines[call.lineno - 1].strip().removeprefix("# ")
            yield call.lineno, call.func.id, texts, [above] if above.startswith(_NOTE) else []


_METHODS: list[tuple[str, Any]] = [("**.py", _from_python), ("**.html", _JINJA), ("**.txt", _JINJA), ("**.js", _JINJA)]


def extracted(folders: Iterable[Path]) -> Catalog:
    """Each message once, with all the places that say it."""
    catalogue = Catalog(project="vaxloc", fuzzy=False)
    options = {pattern: {"silent": "false"} for pattern, _ in _METHODS}
    for folder in folders:
        for file, line, text, comments, _ in extract_from_dir(folder, _METHODS, options, KEYWORDS, [_NOTE]):
            catalogue.add(text, locations=[(f"{folder.name}/{file}", line)], auto_comments=comments)
    return catalogue


if __name__ == "__main__":
    target, *sources = map(Path, sys.argv[1:])
    with target.open("wb") as output:
        write_po(output, extracted(sources), width=120)
