"""Checks for what makes Excel offer to repair a file. They follow ECMA-376 and share no code with the writer."""

import io
import posixpath
import re
import zipfile

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange

ORDERS = {
    "worksheet": """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
        protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr
        conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks
        colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF picture
        oleObjects controls webPublishItems tableParts extLst""",
    "workbook": """fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
        externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches fileRecoveryPr extLst""",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst",
}
NEVER_EMPTY = ("definedNames", "mergeCells", "dataValidations", "hyperlinks", "cols", "ignoredErrors", "bookViews")
TYPE_ENDINGS = {
    "worksheet": "worksheet+xml",
    "styles": "styles+xml",
    "drawing": "drawing+xml",
    "vmlDrawing": "vmlDrawing",
    "table": "table+xml",
    "vbaProject": "vbaProject",
}
MAIN_TYPES = {".xlsx": "spreadsheetml.sheet.main+xml", ".xlsm": "sheet.macroEnabled.main+xml"}


def parts_of(file):
    with zipfile.ZipFile(io.BytesIO(file) if isinstance(file, bytes) else file) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        assert len({name.lower() for name in names}) == len(names), "a part occurs twice"
        return {name: archive.read(name) for name in names}


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def assert_needs_no_repair(path):
    parts = parts_of(path)
    trees = {name: etree.fromstring(xml) for name, xml in parts.items() if name.endswith((".xml", ".rels"))}
    types = _content_types(parts, trees["[Content_Types].xml"])
    related = _relationships(parts, trees, types)
    for name, root in trees.items():
        _check_elements(name, root, related.get(name, {}))
    (main,) = (part for kind, part in related[""].values() if kind == "officeDocument")
    assert types[main].endswith(MAIN_TYPES[path.suffix]), "the file's ending and its content type disagree"
    assert path.suffix == ".xlsm" or not any("vbaProject" in kind for kind in types.values()), "macros in an .xlsx"
    (styles,) = (trees[part] for kind, part in related[main].values() if kind == "styles")
    _check_styles(styles)

    sheets = {}
    for sheet in trees[main].iterfind("*/{*}sheet"):
        (id_,) = (value for key, value in sheet.items() if key.endswith("}id"))
        part = related[main][id_][1]
        sheets[sheet.get("name")] = trees[part]
        tables = [trees[table] for kind, table in related.get(part, {}).values() if kind == "table"]
        _check_sheet(sheet.get("name"), trees[part], len(styles.find("{*}cellXfs")), tables)
    _check_workbook(trees[main], sheets)
    for chain in (trees[part] for kind, part in related[main].values() if kind == "calcChain"):
        formulas = sum(len(sheet.findall(".//{*}c/{*}f")) for sheet in sheets.values())
        assert len(chain) <= formulas, "the calculation chain lists cells without formulas"


def _unique(values, what):
    values = list(values)
    assert len(set(values)) == len(values), f"{what} repeat: {values}"


def _content_types(parts, root):
    _unique((entry.get("PartName") or entry.get("Extension") for entry in root), "content types")
    defaults = {entry.get("Extension"): entry.get("ContentType") for entry in root.iterfind("{*}Default")}
    overrides = {entry.get("PartName")[1:]: entry.get("ContentType") for entry in root.iterfind("{*}Override")}
    assert set(overrides) <= set(parts), f"content types of missing parts: {set(overrides) - set(parts)}"
    types = {name: overrides.get(name) or defaults.get(name.rpartition(".")[2]) for name in parts}
    assert all(types.values()), f"parts without a content type: {types}"
    return types


def _relationships(parts, trees, types):
    related = {}
    for name in (name for name in trees if name.endswith(".rels")):
        owner = re.sub(r"_rels/(.*)\.rels$", r"\1", name)
        assert owner in ("", *parts), f"{name} belongs to no part"
        _unique((entry.get("Id") for entry in trees[name]), "relationships")
        for entry in trees[name]:
            kind, part = entry.get("Type").rpartition("/")[2], None
            if entry.get("TargetMode") != "External":
                part = posixpath.normpath(posixpath.join("/", posixpath.dirname(owner), entry.get("Target")))[1:]
                assert part in parts, f"{owner} points to the missing {part}"
                assert types[part].endswith(TYPE_ENDINGS.get(kind, "")), f"{part} has the wrong content type"
            related.setdefault(owner, {})[entry.get("Id")] = (kind, part)
    reached = {part for each in related.values() for _, part in each.values()}
    orphans = [name for name in parts if name not in reached and not name.endswith((".rels", "[Content_Types].xml"))]
    assert not orphans, f"nothing points to {orphans}"
    return related


def _check_elements(name, root, related):
    tag = etree.QName(root)
    if tag.localname in ORDERS:
        own = [etree.QName(child).localname for child in root if etree.QName(child).namespace == tag.namespace]
        assert own == sorted(own, key=ORDERS[tag.localname].split().index), f"{name} is out of order: {own}"
        _unique((each for each in own if each != "conditionalFormatting"), f"elements of {name}")
        for child in root:
            assert child.get("count") in (None, str(len(child))), f"{name}: {child.tag} is miscounted"
            assert len(child) or etree.QName(child).localname not in NEVER_EMPTY, f"{name}: {child.tag} is empty"
    for element in root.iter("{*}*"):
        for key, value in element.items():
            if key.endswith(("relationships}id", "relationships}embed")):
                assert value in related, f"{name} uses the missing relationship {value}"
            if key.endswith("}Ignorable") or key == "Requires":
                assert set(value.split()) <= set(element.nsmap), f"{name} has lost a namespace of {value}"
    if tag.localname == "wsDr":
        _unique((each.get("id") for each in root.iterfind(".//{*}pic/*/{*}cNvPr")), "pictures' numbers")


def _check_styles(styles):
    custom = [each.get("numFmtId") for each in styles.iterfind("{*}numFmts/*")]
    _unique(custom, "number formats")
    lists = {"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"}
    for entry in styles.find("{*}cellXfs"):
        for attribute, name in lists.items():
            assert int(entry.get(attribute, 0)) < len(styles.find(f"{{*}}{name}")), f"{attribute} is out of range"
        assert int(entry.get("numFmtId", 0)) < 164 or entry.get("numFmtId") in custom, "an unknown number format"


def _check_sheet(name, sheet, formats, tables):
    cells = list(sheet.iterfind("{*}sheetData/*/{*}c"))
    places = [coordinate_to_tuple(cell.get("r")) for cell in cells]
    assert places == sorted(set(places)), f"{name}: cells are out of order"
    used = [cell.get("s", 0) for cell in cells] + [column.get("style", 0) for column in sheet.iter("{*}col")]
    assert all(int(style) < formats for style in used), f"{name}: a style is out of range"
    for cell in cells:
        assert len(cell.findtext("{*}is/{*}t", "")) <= 32767 * 7
        if cell.get("t", "n") == "n" and cell.findtext("{*}v"):
            assert re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?", cell.findtext("{*}v")), f"{name}: not a number"
    merged = [CellRange(each.get("ref")) for each in sheet.iter("{*}mergeCell")]
    assert all(a.isdisjoint(b) for at, a in enumerate(merged) for b in merged[:at]), f"{name}: merged cells overlap"
    for rule in sheet.iter("{*}dataValidation"):
        limits = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
        assert all(len(rule.get(key, "")) <= most for key, most in limits.items()), f"{name}: a message is too long"
        assert len(rule.findtext("{*}formula1", "")) <= 257, f"{name}: a drop-down is too long"
    filters = [CellRange(each.get("ref")) for each in sheet.iterfind("{*}autoFilter")]
    for table in tables:
        area = CellRange(table.get("ref"))
        assert all(area.isdisjoint(each) for each in filters), f"{name}: a filter overlaps a table"
        assert set(area.top) <= set(places), f"{name}: a table has no headings"


def _check_workbook(book, sheets):
    entries = list(book.iterfind("*/{*}sheet"))
    _unique((entry.get("name").lower() for entry in entries), "sheet names")
    _unique((entry.get("sheetId") for entry in entries), "sheet numbers")
    for name in sheets:
        assert 0 < len(name.encode("utf-16-le")) <= 62 and not re.search(r"[\[\]:*?/\\]|^'|'$", name), name
    code_names = (each.get("codeName") for sheet in sheets.values() for each in sheet.iterfind("{*}sheetPr"))
    _unique(filter(None, code_names), "code names")

    active = next((int(view.get("activeTab", 0)) for view in book.iter("{*}workbookView")), 0)
    assert entries[active].get("state", "visible") == "visible", "it opens on a hidden sheet"
    for at, sheet in enumerate(sheets.values()):
        selected = any(view.get("tabSelected") in ("1", "true") for view in sheet.iter("{*}sheetView"))
        assert at == active or not selected, "two sheets are selected, so an edit would land on both"

    names = list(book.iter("{*}definedName"))
    _unique(((name.get("name").lower(), name.get("localSheetId")) for name in names), "defined names")
    for name in names:
        title, sheet = list(sheets.items())[int(name.get("localSheetId", 0))]
        if name.get("name").startswith("_xlnm."):
            assert name.text.split("!")[0].strip("'") == title, f"{name.text} belongs to another sheet"
        if name.get("name") == "_xlnm._FilterDatabase":
            assert name.text.split("!")[1].replace("$", "") == sheet.find("{*}autoFilter").get("ref")
