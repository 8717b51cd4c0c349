"""Gathers the messages of the source and the templates into a gettext template for translators.

python -m vaxloc.text.catalogue vaxloc.pot vaxloc templates
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import write_po

# Each way to say something, with the positions of its texts for one and for many.
KEYWORDS = {"say": None, "Message": None, "script_text": None, "say_n": (1, 2), "Plural": (1, 2), "script_n": (1, 2)}
_JINJA = "jinja2.ext:babel_extract"
_METHODS = [("**.py", "python"), ("**.html", _JINJA), ("**.txt", _JINJA)]


def extracted(folders: Iterable[Path]) -> Catalog:
    catalogue = Catalog(project="vaxloc", fuzzy=False)
    options = {pattern: {"silent": "false"} for pattern, _ in _METHODS}
    for folder in folders:
        for file, line, text, comments, _ in extract_from_dir(folder, _METHODS, options, KEYWORDS, ("Translators:",)):
            catalogue.add(text, locations=[(f"{folder.name}/{file}", line)], auto_comments=comments)
    return catalogue


if __name__ == "__main__":
    target, *sources = map(Path, sys.argv[1:])
    with target.open("wb") as output:
        write_po(output, extracted(sources), width=120)
