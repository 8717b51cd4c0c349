"""Writes one workbook of each kind that vaxloc makes into a folder, for .ci/validate, and one that is invalid."""

import contextlib
import datetime
import email
import email.policy
import shutil
import sys
from pathlib import Path

from tests.workbook.plans import REGIONS, SCENARIOS, SHORT, WEEKS, grids, patch, rich_workbook
from vaxloc.cli import run
from vaxloc.reading.cells import Formatted, Unreadable
from vaxloc.workbook.template import write_template


def vaxloc(command, code=0):
    assert run(command.split()) == code, command


def write_all():
    vaxloc("new blank.xlsx")
    vaxloc("new buttons.xlsm --example small")
    vaxloc("solve buttons.xlsm -o solved.xlsm")
    vaxloc("solve solved.xlsm -o solved-again.xlsx --set Radius=9;15")
    vaxloc("email solved.xlsm --to a@example.org")
    draft = email.message_from_bytes(Path("solved.eml").read_bytes(), policy=email.policy.default)
    Path("attached.xlsx").write_bytes(list(draft.iter_attachments())[-1].get_content())

    odd = ["bell\x07", datetime.date(2021, 3, 1), datetime.time(1, 35), Formatted(0.2, "0%"), Unreadable("#N/A"), True]
    regions = [[*REGIONS[0], *"UVWXYZ"], *([*row, *odd] for row in REGIONS[1:])]
    write_template(Path("odd.xlsx"), grids(Regions=regions, Scenarios=SCENARIOS))
    vaxloc("solve odd.xlsx", code=3)
    vaxloc("convert odd.xlsx tables")
    vaxloc("convert tables converted.xlsx")
    vaxloc("new imported.xlsx --regions tables/Regions.csv")

    write_template(Path("short.xlsx"), grids(**SHORT))
    vaxloc("solve short.xlsx")

    write_template(Path("weeks.xlsx"), grids(**WEEKS))
    vaxloc("solve weeks.xlsx")

    shutil.copy(Path(__file__).with_name("solved_in_format_1.xlsx"), "released.xlsx")
    for name in (rich_workbook(Path("rich.xlsx")), "released.xlsx"):
        run(["solve", str(name)])
        vaxloc(f"buttons {name}")

    patch(Path(shutil.copy("blank.xlsx", "invalid.xlsx")), "xl/workbook.xml", b"<sheets>", b"<nonsense/><sheets>")


if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        write_all()
