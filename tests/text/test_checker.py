"""The checker in sources.py finds what bypasses the catalogue, and leaves the rest alone."""

import pytest

from tests.text.sources import faults


@pytest.fixture
def check(tmp_path):
    """The faults of a file with this source, each from its line's number on."""

    def found(source):
        path = tmp_path / "code.py"
        path.write_text(source, encoding="utf-8")
        return [fault.removeprefix(f"{path}:") for fault in faults(path)]

    return found


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ('show("There are no regions.")', "bypasses the catalogue"),
        ('show(f"Wrote {path}.")', "bypasses the catalogue"),
        ('raise InputError(f"{name} is not known")', "bypasses the catalogue"),
        ('say("{why}", why="it is too far")', "bypasses the catalogue"),
        ("say(text)", "no literal"),
        ('say(f"Close {name}.")', "no literal"),
        ('say_n("A row", many, 2)', "no literal"),
        ('say("Close {name}.")', "differ in ['name']"),
        ('Message("Close it.", name=name)', "differ in ['name']"),
        ('say("{n} rows")', "differ in ['n']"),
        ('Plural("A row", "Rows of {file}", 2)', "differ in ['file']"),
        ('say("{km:.1f} km", km=km)', "unknown format .1f"),
        ('say(" and so on")', "piece of a sentence"),
        ('say_n("A row", "Rows of ", 2)', "piece of a sentence"),
    ],
)
def test_it_finds(check, line, fault):
    [found] = check(f"def run():\n    {line}\n")
    assert found.startswith("2: ") and fault in found


@pytest.mark.parametrize(
    "line",
    [
        'say("{name} serves {n:people}, or {share:percent}.", name=name, n=n, share=share)',
        'say_n("One {staff_member} is idle.", "{n} {staff} are idle.", n)',
        'say("{name} is not in {file}.", name=name, **values)',
        '"""A docstring is for programmers."""',
        'assert rows, "There are no rows."',
        'raise ValueError("There are no rows.")',
        '_log.debug("There are no rows.")',
        'typer.Option(help="The file to write.")',
        'frame["Opening cost"], "utf-8", "plan.xlsx"',
        'rule = "closest in state"  # not for the catalogue',
        'rules = [  # not for the catalogue\n        "closest in state",\n    ]',
    ],
)
def test_it_allows(check, line):
    assert check(f"def run():\n    {line}\n") == []


def test_an_exemption_ends_with_its_statement(check):
    found = check('a = "closest in state"  # not for the catalogue\nb = "There are no rows."\n')
    assert found == ["2: bypasses the catalogue: 'There are no rows.'"]


@pytest.mark.parametrize(
    "source",
    ['DONE = say("Done.")', 'class Step:\n    label = say_n("Row", "Rows", 2)', 'def run(label=say("Done.")): ...'],
)
def test_nothing_may_be_said_on_import(check, source):
    [found] = check(source)
    assert "said on import" in found


@pytest.mark.parametrize(
    "source", ['DONE = Message("Done.")', 'done = lambda: say("Done.")', 'class Step:\n    def label(_): say("Done.")']
)
def test_what_is_said_later_is_allowed(check, source):
    assert check(source) == []
