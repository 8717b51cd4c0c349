"""A folder that is written anew keeps the planner's files, its links and its access."""

import os
import stat
from pathlib import Path

import pytest

from tests.cli.folders import snapshot
from vaxloc.base import filling
from vaxloc.base.files import write_whole

only_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")


@pytest.fixture(params=["swapped", "file by file"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "file by file":
        monkeypatch.setattr(filling, "exchange", lambda *_: False)
    for name in ("index.html", "stations/1.html", "stations/2.html", "stations/notes.txt", "logos/ours.svg"):
        (tmp_path / "pages" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "pages" / name).write_text("old")
    return tmp_path / "pages"


def fill(folder):
    with filling.filling(folder) as new:
        for name in ("stations/1.html", "more/3.html", "index.html"):
            write_whole(new.file(name), b"new")
        new.drop(Path("stations/2.html"))


def texts(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def test_ours_are_replaced_or_dropped_and_the_planners_stay_the_same_files(folder):
    own = (folder / "logos/ours.svg").stat()
    fill(folder)
    new = dict.fromkeys(("index.html", "stations/1.html", "more/3.html"), "new")
    assert texts(folder) == {**new, "stations/notes.txt": "old", "logos/ours.svg": "old"}
    now = (folder / "logos/ours.svg").stat()
    assert (now.st_ino, now.st_nlink, list(folder.parent.iterdir())) == (own.st_ino, 1, [folder])


@only_posix
def test_the_access_of_folders_and_pages_stays(folder):
    modes = {"": 0o2750, "stations": 0o700, "logos": 0o711, "index.html": 0o640}
    for name, mode in modes.items():
        (folder / name).chmod(mode)
    fill(folder)
    assert {name: stat.S_IMODE((folder / name).stat().st_mode) for name in modes} == modes


@only_posix
def test_links_to_the_folder_and_to_its_pages_stay(folder, tmp_path):
    (link := tmp_path / "link").symlink_to(folder)
    (tmp_path / "hard.html").hardlink_to(folder / "stations/1.html")
    (folder / "index.html").symlink_to((folder / "index.html").rename(tmp_path / "site.html"))
    fill(link)
    assert link.is_symlink() and (folder / "index.html").is_symlink()
    assert (tmp_path / "hard.html").read_text() == (tmp_path / "site.html").read_text() == "new"


def test_the_working_folder_is_not_pulled_from_under_the_shell(folder, monkeypatch):
    monkeypatch.chdir(folder)
    fill(Path())
    assert Path("index.html").read_text() == "new"


@only_posix
def test_what_the_planner_saves_in_the_moment_of_the_swap_stays(folder, monkeypatch):
    def save_and_swap(*paths, exchange=filling.exchange):
        (folder / "late.txt").write_text("mine")
        write_whole(folder / "stations/notes.txt", b"mine")
        os.utime(folder / "stations/notes.txt", (2**32, 2**32))
        return exchange(*paths)

    monkeypatch.setattr(filling, "exchange", save_and_swap)
    fill(folder)
    assert (folder / "late.txt").read_text() == (folder / "stations/notes.txt").read_text() == "mine"


def test_a_file_where_a_folder_must_go_changes_nothing(folder, tmp_path):
    (folder / "more").write_text("mine")
    before = snapshot(tmp_path)
    with pytest.raises(OSError):
        fill(folder)
    assert snapshot(tmp_path) == before
