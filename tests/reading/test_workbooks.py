"""Workbooks of each format, and files that are not what they claim."""

import datetime
import hashlib
import os
import re
import shutil
import subprocess
import zipfile

import pytest
import xlsxwriter

from tests.reading.made import SHARED, rewrite, write_xlsb, write_xlsx
from tests.study.plans import CLEAN, COAST, PAIRS, by_place, coast, edited, meaning, put, read, with_settings
from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Formatted, Unreadable
from vaxloc.reading.files import container, marks, xlsx
from vaxloc.study.files import read_grids, read_study

MARKED = with_settings(edited("Regions", A2=Formatted(42, "000")), Gap=Formatted(0.05, "0%"))


def refusal(path):
    with pytest.raises(InputError) as raised:
        read_study(path)
    return raised.value


def with_xlsxwriter(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path


def hide_row_3(book):
    book["Regions"].row_dimensions[3].hidden = True


def assert_marks_were_read(study):
    assert meaning(study)[0] == CLEAN[0]
    assert study.scenarios[0].settings.gap == 5
    assert "hidden" in by_place(study.notes)["Regions!A3"]


def test_a_workbook(tmp_path):
    path = write_xlsx(tmp_path / "Week 3.xlsx", coast(Summary=[[Unreadable("#REF!")]]))
    study = read_study(path)
    assert meaning(study) == CLEAN
    assert (study.source, study.source_digest) == (path, hashlib.sha256(path.read_bytes()).hexdigest())
    assert study.scenarios[0].settings.title == "Week 3"


SPELLINGS = {
    "as Excel": lambda xml: xml,
    "wrong dimension": lambda xml: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:A2"', xml),
    "prefixed": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "indented": lambda xml: re.sub(rb">(<[cfvr/])", rb">\n  \1", xml).replace(b"<v>\n  </v>", b"<v></v>"),
    "single quotes": lambda xml: xml.replace(b'"', b"'"),
    "type first": lambda xml: re.sub(rb'<c (r="\w+")([^>]*?) (t="\w+")', rb"<c \3 \1\2", xml),
    "no addresses": lambda xml: re.sub(rb' r="([A-F]?\d+)"', b"", xml),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_errors_formulas_formats_and_hidden_rows_however_the_xml_is_spelt(tmp_path, spelling):
    assert_marks_were_read(
        read_study(rewrite(write_xlsx(tmp_path / "a.xlsx", MARKED, hide_row_3), SPELLINGS[spelling]))
    )
    bad = edited("Stations", G2=Unreadable("#DIV/0!"), G3="=2*50", G4=datetime.date(2021, 3, 1))
    found = by_place(refusal(rewrite(write_xlsx(tmp_path / "b.xlsx", bad), SPELLINGS[spelling])).problems)
    assert list(found) == ["Stations!G2", "Stations!G3", "Stations!G4"]
    assert all(word in message for word, message in zip(("#DIV/0!", "formula", "date"), found.values(), strict=True))


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#GETTING_DATA"])
def test_newer_errors(tmp_path, error):
    path = write_xlsx(tmp_path / "a.xlsx", edited("Stations", G2=Unreadable("#N/A")))
    assert (
        error
        in by_place(refusal(rewrite(path, lambda xml: xml.replace(b"#N/A", error.encode()))).problems)["Stations!G2"]
    )


@pytest.mark.parametrize(("stored", "capacity"), [(' t="str"><f>T(0)</f><v></v>', -1), ("><f>1-1</f><v>0</v>", 0)])
def test_a_formulas_stored_value_counts(tmp_path, stored, capacity):
    path = write_xlsx(tmp_path / "a.xlsx", coast())
    rewrite(path, lambda xml: re.sub(rb'<c r="G2".*?</c>', f'<c r="G2"{stored}</c>'.encode(), xml))
    assert read_study(path).tables.stations["Capacity"].fillna(-1)[0] == capacity


def test_the_zero_that_xlsxwriter_stores_is_no_value(tmp_path):
    with_xlsxwriter(tmp_path / "a.xlsx", edited("Stations", G3="=2*50"))
    assert "no stored value" in by_place(refusal(tmp_path / "a.xlsx").problems)["Stations!G3"]


def test_a_far_cell_is_refused_by_name_but_far_formatting_is_harmless(tmp_path):
    def formatted(book):
        book["Regions"]["XFD1048576"].number_format = "0%"

    assert meaning(read_study(write_xlsx(tmp_path / "a.xlsx", coast(), formatted))) == CLEAN
    path = write_xlsx(tmp_path / "b.xlsx", coast(), lambda book: book["Regions"].cell(1_048_576, 16_384, "x"))
    assert list(by_place(refusal(path).problems)) == ["Regions!XFD1048576"]


def test_xlsb(tmp_path):
    assert_marks_were_read(read_study(write_xlsb(tmp_path / "a.xlsb", MARKED, hidden_row=2)))
    path = write_xlsb(tmp_path / "b.xlsb", edited("Stations", G3=Unreadable("#N/A")), hidden_row=None)
    assert "#N/A" in by_place(refusal(path).problems)["Stations!G3"]


@pytest.fixture
def resave(tmp_path_factory):
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs LibreOffice")
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'reading-profile').as_uri()}"

    def convert(ending, folder, *paths):
        command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)

    return convert


@pytest.mark.parametrize("ending", ["xls", "ods", "xlsx"])
def test_what_libreoffice_saves(tmp_path, resave, ending):
    good = put(coast(**MARKED), "Stations", G2="=2*600", G3='=""', E2=54.15 + 2e-14)
    good = write_xlsx(tmp_path / "good.xlsx", good, hide_row_3)
    bad = edited("Stations", G2="=1/0", G3="=NA()", G4=datetime.date(2021, 3, 1), E2=datetime.time(10, 30))
    bad = write_xlsx(tmp_path / "bad.xlsx", bad)
    resave(ending, tmp_path / "saved", good, bad)
    study = read_study(tmp_path / "saved" / f"good.{ending}")
    assert study.fingerprint == read(MARKED).fingerprint
    assert "hidden" in by_place(study.notes)["Regions!A3"]
    found = by_place(refusal(tmp_path / "saved" / f"bad.{ending}").problems)
    said = {"E2": "10:30:00", "G2": "#DIV/0!", "G3": "#N/A", "G4": "2021-03-01"}
    assert list(found) == [f"Stations!{cell}" for cell in said]
    assert all(word in message for word, message in zip(said.values(), found.values(), strict=True))
    if ending != "xlsx":
        renamed = (tmp_path / "saved" / f"good.{ending}").rename(tmp_path / "renamed.xlsx")
        assert f"really an .{ending} file" in str(refusal(renamed))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "is empty"),
        (b"ID,Name\n1,x\n", "change its ending to .csv"),
        (b"<html><table></table></html>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\0\1\2", "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (None, "There is no file"),
    ],
)
def test_a_file_that_is_no_workbook_gets_one_sentence(tmp_path, content, said):
    if content is not None:
        (tmp_path / "plan.xlsx").write_bytes(content)
    (problem,) = refusal(tmp_path / "plan.xlsx").problems
    assert said in problem.message
    assert "plan.xlsx" in problem.message


def test_cut_off_oversized_and_other_archives(tmp_path, monkeypatch):
    path = write_xlsx(tmp_path / "a.xlsx", coast())
    (tmp_path / "cut.xlsx").write_bytes(path.read_bytes()[:-300])
    assert "cut off" in str(refusal(tmp_path / "cut.xlsx"))
    with zipfile.ZipFile(tmp_path / "letter.xlsx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    assert "not a workbook" in str(refusal(tmp_path / "letter.xlsx"))
    monkeypatch.setattr(container, "MOST_UNZIPPED_BYTES", 5000)
    assert "unzips to" in str(refusal(path))


@pytest.mark.parametrize("part", ["xl/worksheets/", "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"])
def test_xml_entities_are_never_expanded(tmp_path, part):
    path = with_xlsxwriter(tmp_path / "a.xlsx", COAST)
    rewrite(path, lambda xml: b'<!DOCTYPE x [<!ENTITY a "aaaa">]>' + re.sub(rb"<\?.*?\?>", b"", xml), part)
    assert "damaged" in str(refusal(path))


@pytest.mark.parametrize("part", ["content.xml", "styles.xml"])
def test_nor_are_they_in_an_ods_file(tmp_path, resave, part):
    resave("ods", tmp_path, write_xlsx(tmp_path / "a.xlsx", COAST))
    path = tmp_path / "a.ods"
    rewrite(path, lambda xml: b'<!DOCTYPE x [<!ENTITY a "aaaa">]>' + re.sub(rb"<\?.*?\?>", b"", xml), part)
    assert "damaged" in str(refusal(path))


def test_text_stays_as_it_is(tmp_path):
    texts = ["bell\x07", "_x0041_", "two\nlines", " padded ", "a & <b>", "#N/A"]
    with_xlsxwriter(tmp_path / "a.xlsx", {"Own": [texts]})
    assert read_grids(tmp_path / "a.xlsx")[0].rows == [texts]


@pytest.mark.parametrize("ref", [b"A0:F5", b"A0", b"", b"F5:"])
def test_a_wrong_dimension_does_no_harm(tmp_path, ref):
    path = write_xlsx(tmp_path / "plan.xlsx", coast())
    rewrite(path, lambda xml: re.sub(rb'(<dimension ref=")[^"]*', lambda found: found[1] + ref, xml))
    assert meaning(read_study(path)) == CLEAN


def shared_text(path, uses, spelling=lambda xml: xml):
    """A plan with one text of 30,000 letters, stored once and used in so many cells."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in coast().items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        for use in range(uses):
            sheet.write_string(1 + use % 3, 8 + use // 3, SHARED)
    return rewrite(path, spelling)


@pytest.mark.parametrize("spelling", [lambda xml: xml, lambda xml: xml.replace(b't="s"><v>', b"t='s' ><v>0")])
def test_one_long_text_in_many_cells_is_refused_before_it_is_copied(tmp_path, spelling):
    with pytest.raises(InputError, match=r"Stations: .*copied into many cells"):
        read_study(shared_text(tmp_path / "plan.xlsx", 15_000, spelling))


def test_one_long_text_among_many_short_ones_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_TEXT", 100_000)
    monkeypatch.setattr(marks, "MOST_TEXT", 100_000)
    path = shared_text(tmp_path / "plan.xlsx", 2)
    rewrite(path, lambda xml: xml.replace(b"Weir", b"<![CDATA[Weir]]><!-- <si> -->"), "xl/sharedStrings")
    assert meaning(read_study(path)) == CLEAN


@pytest.mark.parametrize("ending", ["xlsb", "xls", "ods"])
def test_repeated_text_is_counted_in_every_format(tmp_path, monkeypatch, resave, ending):
    sheets, path = edited("Stations", I2=SHARED, I3=SHARED, I4=SHARED), tmp_path / f"plan.{ending}"
    if ending == "xlsb":
        write_xlsb(path, sheets, None)
    else:
        resave(ending, tmp_path, write_xlsx(tmp_path / "plan.xlsx", sheets))
    assert meaning(read_study(path)) == CLEAN
    monkeypatch.setattr(marks, "MOST_TEXT", 2 * len(SHARED))
    assert "copied into many cells" in str(refusal(path))


@pytest.mark.parametrize("ending", ["xlsx", "xlsb", "xls", "ods"])
def test_a_negative_time_is_no_time_of_day(tmp_path, resave, ending):
    pairs = [PAIRS[0], *([*pair[:2], Formatted(0.01, "h:mm")] for pair in PAIRS[1:])]
    sheets = put(with_settings(coast(Distances=pairs), Distance_unit="min"), "Distances", C3=Formatted(-0.01, "h:mm"))
    write_xlsx(tmp_path / "plan.xlsx", sheets)
    write_xlsb(tmp_path / "plan.xlsb", sheets, None)
    if ending in ("xls", "ods"):
        resave(ending, tmp_path, tmp_path / "plan.xlsx")
    assert list(by_place(refusal(tmp_path / f"plan.{ending}").problems)) == ["Distances!C3"]
