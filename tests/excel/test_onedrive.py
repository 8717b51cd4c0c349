"""Against a stand-in for the registry, with the entries that OneDrive is reported to make."""

from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from tests.excel.test_com import opened
from vaxloc.excel import actions, buttons, native
from vaxloc.excel.caller import local_path
from vaxloc.windows import registry
from vaxloc.windows.onedrive import synced_file

MINE = "https://health-my.sharepoint.com/personal/me_health_org/Documents"
SITES, TEAM = "https://health.sharepoint.com/sites", "https://health.sharepoint.com/teams/Impfen/Freigegebene Dokumente"
ENTRIES = {
    "home": {"UrlNamespace": "https://d.docs.live.net", "CID": "0a1b"},
    "work": {"UrlNamespace": f"{MINE}/"},
    "team": {"UrlNamespace": f"{TEAM}/", "IsFolderScope": "0"},
    "channel": {
        "UrlNamespace": f"{SITES}/a/Docs/",
        "IsFolderScope": "1",
        "FullRemotePath": f"{SITES}/a/Docs/Our%20Plans",
    },
    "unnamed folder": {"UrlNamespace": f"{SITES}/b/Docs/", "IsFolderScope": "1"},
    "one of two": {"UrlNamespace": f"{SITES}/c/Docs/"},
    "two of two": {"UrlNamespace": f"{SITES}/c/Docs/"},
    "signed out": {"UrlNamespace": "https://d.docs.live.net"},
    "blank": {},
}


@pytest.fixture(autouse=True)
def _onedrive(tmp_path, monkeypatch):
    """Every synced folder has a namesake."""
    entries = {key: {**values, "MountPoint": str(tmp_path / key)} for key, values in ENTRIES.items()}
    entries["Business1"] = entries["work"]
    for key in ENTRIES:
        (tmp_path / key / "Süd 1").mkdir(parents=True)
        for name in ("plan.xlsm", "Süd 1/plan.xlsm", "5%25.xlsm", "a b.xlsm", "a%20b.xlsm"):
            (tmp_path / key / name).touch()
    monkeypatch.setattr(registry, "subkeys", lambda hive, key: list(entries))
    monkeypatch.setattr(registry, "read", lambda hive, key, name: entries.get(key.split("\\")[-1], {}).get(name))


@pytest.mark.parametrize(
    ("address", "file"),
    [
        ("https://d.docs.live.net/0A1B/plan.xlsm", "home/plan.xlsm"),
        (f"{MINE}/Süd 1/plan.xlsm", "work/Süd 1/plan.xlsm"),
        (f"{MINE.upper()}/S%C3%BCd%201/plan.xlsm", "work/Süd 1/plan.xlsm"),
        (f"{MINE}/5%25.xlsm", "work/5%25.xlsm"),
        (f"{TEAM}/plan.xlsm", "team/plan.xlsm"),
        (f"{SITES}/a/Docs/Our Plans/plan.xlsm", "channel/plan.xlsm"),
    ],
)
def test_a_synced_workbook_is_found(tmp_path, address, file):
    assert synced_file(address) == tmp_path / file


@pytest.mark.parametrize(
    "address",
    [
        "https://d.docs.live.net/ffff/plan.xlsm",
        "https://d.docs.live.net/Süd 1/plan.xlsm",
        "https://health-my.sharepoint.com/personal/colleague_health_org/Documents/plan.xlsm",
        f"{MINE}Süd 1/plan.xlsm",
        f"{MINE}/not synced/plan.xlsm",
        f"{MINE}/../team/plan.xlsm",
        f"{MINE}/a%20b.xlsm",
        f"{SITES}/a/Docs/plan.xlsm",
        f"{SITES}/b/Docs/plan.xlsm",
        f"{SITES}/c/Docs/plan.xlsm",
        f"{SITES}/d/Docs/plan.xlsm",
    ],
)
def test_a_namesake_is_never_taken(address):
    assert synced_file(address) is None


def test_each_workbook_keeps_its_own_report(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(actions, "open_file", shown.append)
    _, book = opened(tmp_path / "plan.xlsm")
    book.fullname = str(tmp_path / "work/plan.xlsm")  # xlwings' guess
    for folder in (TEAM, f"{SITES}/d/Docs", f"{SITES}/e/Docs"):
        book.api.FullName = f"{folder}/plan.xlsm"
        buttons.solve()
        buttons.open_report()
    assert len(set(shown)) == 3 and all(report.is_file() for report in shown)
    assert list(tmp_path.rglob("*.html")) == [tmp_path / "team/plan.html"]


def test_a_mac_takes_only_a_path_that_excel_itself_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(native, "_ON_MAC", True)
    monkeypatch.setattr(native, "_keywords", lambda: SimpleNamespace(full_name="full name"))
    monkeypatch.setattr(registry, "subkeys", lambda hive, key: [])
    own = tmp_path / "work/plan.xlsm"
    book = MagicMock(fullname=str(own))
    for name, found in ((str(own), own), (f"{MINE}/plan.xlsm", None), ("Book1", None)):
        book.api.properties.return_value = {"full name": name}
        assert local_path(book) == found
