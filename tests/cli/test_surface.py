"""Every command and flag is promised for ever, and documented. Add to this list; never take from it."""

from pathlib import Path

import typer.main

from vaxloc.cli import app

PROMISED = {
    "new": "--example --country --regions --stations --region-column --station-column --crs --map --population "
    "--census --postcodes --no-headings --encoding",
    "distances": "-o --output --scenario --set",
    "check": "--scenario --set",
    "solve": "-o --output --report --no-report --json --scenario --set --jobs --cluster --geojson --templates",
    "report": "--brief -o --output --templates",
    "email": "--to -o --output --send --cc --from --subject --message --no-workbook --max-size --smtp-host "
    "--smtp-port --smtp-security --smtp-user --smtp-ca-file --templates",
    "handouts": "-o --output --scenario --templates",
    "keep": "--scenario",
    "convert": "",
    "buttons": "",
    "doctor": "",
    "templates": "",
}


def test_the_commands_and_flags_are_the_promised_ones():
    found = {
        name: {flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")}
        for name, command in typer.main.get_command(app).commands.items()
    }
    assert found == {name: set(flags.split()) for name, flags in PROMISED.items()}


def test_the_manual_names_every_one():
    manual = "".join(page.read_text(encoding="utf-8") for page in (Path(__file__).parents[2] / "docs").glob("*.md"))
    words = [word for name, flags in PROMISED.items() for word in (f"vaxloc {name}", *flags.split())]
    assert [word for word in words if word not in manual] == []
