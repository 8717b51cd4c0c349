"""Finds, in Python source, the texts that bypass the catalogue and the messages that could not be said."""

import ast
import re
import sys
from pathlib import Path

from vaxloc.results.tables import TABLES
from vaxloc.study.schema import RULE_COLUMNS
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text.messages import FORMATS, NOUNS, STAFF_PLACES, parts_of

SAYERS = {"say": 1, "Message": 1, "say_n": 2, "Plural": 2}
# Only programmers read these.
FOR_PROGRAMMERS = re.compile(
    r"(Type|Value|Runtime|Attribute|Assertion|Key|Lookup|NotImplemented)Error|_log\.\w+|re\.\w+"
    r"|typer\.(Option|Argument)|\w+\.add_argument|subprocess\.\w+"
)
PROSE = re.compile(r"(?<![\w<=\"'/-])[A-Za-z][a-z]+,? [a-z]+,? [a-z]{2,}|[a-z]{2}[.:?] ?$")
# Programs rely on these, so they stay English.
NAMES = {
    *(name for table in TABLES for name in (table.sheet, *(column.name for column in table.columns))),
    *(name for setting in SETTING_FIELDS.values() for name in (setting.name, *setting.choices)),
    *(column.name for sheet in RULE_COLUMNS.values() for column in sheet.columns),
}
BEGIN_WITH_A_KIND = ("Finding.of", "_reason", "_of_regions", "_of_stations")
EXEMPT = "# not for the catalogue"


def _words(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "xx" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _message_faults(call, count):
    texts = call.args[:count]
    if not all(map(_is_text, texts)):
        yield "its text is no literal"
        return
    given = {keyword.arg for keyword in call.keywords}
    places = [(name, form) for text in texts for _, name, form in parts_of(text.value) if name is not None]
    names = {name for name, _ in places} - set(STAFF_PLACES) - ({"n"} if count == 2 else set())
    if None not in given and names != given:
        yield f"its places and values differ in {sorted(names ^ given)}"
    for name, form in places:
        if form and form not in FORMATS and form not in NOUNS:
            yield f"{name} has the unknown format {form}"
    if any(text.value != text.value.strip() for text in texts):
        yield "it begins or ends with a space, so it is a piece of a sentence"


def faults(path):
    source = path.read_text(encoding="utf-8")
    lines = source.splitlines()

    def visit(node, is_run_on_import):
        if isinstance(node, ast.Assert) or (isinstance(node, ast.Expr) and _is_text(node.value)):
            return
        if isinstance(node, ast.stmt | ast.expr) and EXEMPT in lines[node.lineno - 1]:
            return
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Call):
            name = ast.unparse(node.func)
            if FOR_PROGRAMMERS.fullmatch(name):
                return
            if name in BEGIN_WITH_A_KIND:
                children = [*node.args[1:], *node.keywords]
            if name in SAYERS:
                yield from ((node.lineno, fault) for fault in _message_faults(node, SAYERS[name]))
                if is_run_on_import and name.startswith("say"):
                    yield node.lineno, "it is said on import, before the language is known: use Message"
                children = [*node.args[SAYERS[name] :], *node.keywords]
        elif (words := _words(node)) is not None:
            if " " in words and PROSE.search(words) and words not in NAMES:
                yield node.lineno, f"bypasses the catalogue: {words[:70]!r}"
            children = [child for child in children if not _is_text(child)]
        for child in children:
            is_body = isinstance(node, ast.FunctionDef | ast.Lambda) and child is not node.args
            yield from visit(child, is_run_on_import and not is_body)

    return [f"{path}:{line}: {fault}" for line, fault in visit(ast.parse(source), True)]


if __name__ == "__main__":
    for given in map(Path, sys.argv[1:]):
        for file in sorted(given.rglob("*.py")) if given.is_dir() else [given]:
            for fault in faults(file):
                print(fault)
