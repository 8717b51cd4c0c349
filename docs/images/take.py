"""Takes the README's pictures: python docs/images/take.py NATIONAL_REPORT.html

Needs the test extra, and chromium, soffice and Poppler's tools on the PATH.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

import vaxloc
from vaxloc.examples import example_content
from vaxloc.handouts.pages import write_handouts
from vaxloc.workbook.template import write_template

HERE = Path(__file__).parent


def page_picture(report: Path, target: Path, last: str) -> None:
    """From the top to the end of the first element that `last` selects."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        page = browser.new_page(viewport={"width": 1040, "height": 800}, device_scale_factor=1.25)
        page.goto(report.resolve().as_uri())
        box = page.locator(last).first.bounding_box()
        top = {"x": 0, "y": 0, "width": 1040, "height": box["y"] + box["height"] + 4}
        page.screenshot(path=target, full_page=True, clip=top)


def summary_picture(folder: Path, target: Path) -> None:
    """The small example's Summary sheet, as LibreOffice prints it."""
    plan, printed = folder / "plan.xlsx", folder / "plan.pdf"
    write_template(plan, example_content("small").grids)
    vaxloc.write(vaxloc.solve(vaxloc.read(plan), jobs=1), plan)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, plan], check=True)
    pages = subprocess.check_output(["pdftotext", printed, "-"], text=True).split("\f")
    page = str(next(number for number, text in enumerate(pages, 1) if "Median (km)" in text))
    subprocess.run(["pdftoppm", "-png", "-r", "150", "-f", page, "-singlefile", printed, folder / "sheet"], check=True)
    sheet = Image.open(folder / "sheet.png").convert("RGB")
    sheet = sheet.crop((0, 0, sheet.width, int(sheet.height * 0.92)))  # without the page's footer
    ImageOps.expand(sheet.crop(ImageOps.invert(sheet).getbbox()), 30, "white").save(target)


def handout_picture(folder: Path, target: Path) -> None:
    plan = folder / "campaign.xlsx"
    write_template(plan, example_content("campaign").grids)
    study = vaxloc.read(plan)
    write_handouts(vaxloc.solve(study, jobs=1), study.grids, folder)
    page_picture(next(folder.glob("stations/*Lark*")), target, ".rota tbody tr:nth-child(14)")


if __name__ == "__main__":
    page_picture(Path(sys.argv[1]), HERE / "report.png", ".multiples a, .map")
    with tempfile.TemporaryDirectory() as scratch:
        summary_picture(Path(scratch), HERE / "workbook.png")
        handout_picture(Path(scratch), HERE / "handout.png")
    for name in ("report.png", "workbook.png", "handout.png"):
        Image.open(HERE / name).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, 2).save(
            HERE / name, optimize=True
        )
