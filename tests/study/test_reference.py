from tests.study.plans import DOCS, reference_page
from vaxloc.reading.layout.matching import match
from vaxloc.reading.names import key
from vaxloc.reading.vocabulary import published_names
from vaxloc.study.schema import DISTANCES, INPUT_SHEETS, REGIONS, STATIONS
from vaxloc.study.settings import SETTING_FIELDS


def test_the_reference_page_is_current():
    assert (DOCS / "workbook.md").read_text(encoding="utf-8") == reference_page(), "Run: python docs/reference.py"


def test_no_name_stands_for_two_things():
    for named in (INPUT_SHEETS, SETTING_FIELDS.values(), *(sheet.columns for sheet in INPUT_SHEETS)):
        keys = [key(name) for thing in named for name in (thing.name, *thing.aliases)]
        assert len(keys) == len(set(keys))


def test_each_settings_keyword_is_its_name():
    assert all(key(keyword) == key(field.name) for keyword, field in SETTING_FIELDS.items())


def test_no_published_heading_is_taken_by_another_column():
    taken = {
        (sheet.name, name)
        for sheet in (REGIONS, STATIONS, DISTANCES)
        for column in sheet.columns
        for name in published_names(sheet.name, column.name)
        if isinstance(name, str) and match(name, sheet.wide, {})[0] is not column
    }
    # The importer tells these apart by their contents.
    assert {name for _, name in taken} == {"Region", "Region name"}
