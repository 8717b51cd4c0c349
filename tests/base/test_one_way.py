"""Only base/ writes files, so that every output is whole and keeps its access."""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "vaxloc"
METHODS = {"write_text", "write_bytes", "touch", "unlink", "rmdir", "hardlink_to", "symlink_to", "tofile"}
FUNCTIONS = re.compile(r"shutil\.(copy|copy2|copyfile|copytree|move|rmtree)|os\.(open|rename|replace|remove|link)")
# These take a path or an open file, and must be given the file: of `replacing`, or one in memory.
SAVERS = re.compile(r"save|savez\w*|savetxt|to_(csv|excel|file|json|parquet|pickle)|Workbook")
OPEN_FILES = {"file", "out", "buffer", "saved", "copy"}
# What is no output, with the reason.
EXEMPT = {
    "cli/console.py": "the null device",
    "running/worker.py": "the null device",
    "cli/solve.py": "takes away its own temporary folder",
    "excel/click.py": "the buttons' log and locks",
    "excel/live_formatting.py": "a temporary picture",
    "reading/files/archives.py": "unpacks into a temporary folder",
    "roads/cache.py": "dates and drops its own files",
    "text/catalogue.py": "a developer's tool, below base/",
    "workbook/vba.py": "a temporary workbook",
}


def writes(call):
    name = ast.unparse(call.func)
    last, first = name.rpartition(".")[2], ast.unparse(call.args[0]) if call.args else None
    if last in METHODS or FUNCTIONS.fullmatch(name):
        return True
    if last in ("open", "ZipFile") and not (last == "ZipFile" and first in OPEN_FILES):
        given = [*call.args, *(each.value for each in call.keywords if each.arg == "mode")]
        texts = [node.value for each in given for node in ast.walk(each) if isinstance(node, ast.Constant)]
        return not name.startswith("archive.") and any(re.fullmatch(r"r?b?[wax+][bt+]*", str(text)) for text in texts)
    if last in ("rename", "replace") and "." in name:  # a text's takes two, and a table's is given a word
        return len(call.args) == 1 and not call.keywords and not isinstance(call.args[0], ast.Constant | ast.Dict)
    return "." in name and bool(SAVERS.fullmatch(last)) and first is not None and first not in OPEN_FILES


def writing_in(source):
    return [ast.unparse(node) for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call) and writes(node)]


def test_no_source_writes_a_file_by_another_way():
    sources = {file.relative_to(PACKAGE).as_posix(): file.read_text("utf-8") for file in PACKAGE.rglob("*.py")}
    found = {name: calls for name, text in sources.items() if (calls := writing_in(text))}
    assert {name: calls for name, calls in found.items() if name not in EXEMPT and not name.startswith("base/")} == {}
    assert EXEMPT.keys() <= found.keys()


@pytest.mark.parametrize(
    "line",
    [
        "path.write_text(text)",
        "open(path, mode='a')",
        "path.open('r+b')",
        "shutil.copyfile(one, other)",
        "scratch.replace(path)",
        "frame.to_csv(path)",
        "zipfile.ZipFile(path, 'w')",
        "book.save(target)",
    ],
)
def test_the_check_knows_the_other_ways(line):
    assert writing_in(line)
