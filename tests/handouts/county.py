"""The small example with changes, solved and handed out."""

import re
from dataclasses import replace

import lxml.html

from vaxloc.examples import example_content
from vaxloc.handouts.pages import write_handouts
from vaxloc.running import run_study
from vaxloc.study.entries import with_setting
from vaxloc.study.parse import parse_study


def county(settings=None, example="small", **sheets):
    """Each keyword is a sheet, with the columns to add or replace."""
    grids = {grid.name: grid for grid in example_content(example).grids}
    for name, value in (settings or {}).items():
        grids["Settings"] = with_setting(grids["Settings"], name, value)
    for name, columns in sheets.items():
        table = {heading: cells for heading, *cells in zip(*grids[name].rows, strict=True)} | columns
        grids[name] = replace(grids[name], rows=[[*table], *map(list, zip(*table.values(), strict=True))])
    return list(grids.values())


def solved(grids):
    return run_study(parse_study(grids, title="plan v3 final"), jobs=1)


def handed_out(folder, grids, **options):
    results = solved(grids)
    write_handouts(results, grids, folder, **options)
    return results[0]


def page(path):
    root = lxml.html.fromstring(path.read_text(encoding="utf-8"))
    return root.find("body/main")


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def station_pages(folder):
    return {words(each.find(".//h1")): each for each in map(page, folder.glob("stations/*.html"))}


def catchment(station):
    """Each region with its people, and the remark beside it."""
    rows = station.xpath(".//div[starts-with(@class, 'sources')]//tbody/tr")
    return {
        row[0].text.strip(): (int(words(row[1]).replace(",", "")), "; ".join(row[0].xpath("small/text()")))
        for row in rows
    }


def figures(station):
    return {each.findtext("dt"): each.findtext("dd/b") for each in station.xpath(".//dl[@class='figures']/div")}


def public(folder):
    """Each place with its stations, and the remark under them."""
    rows = page(folder / "where-do-i-go.html").xpath(".//ul[@id='places']/li")
    return {row.findtext("b"): (row.xpath("div/a/text()"), row.findtext("p") or "") for row in rows}


def numbers_in(text):
    return set(re.findall(r"\d[\d,]*", text))
