"""Compiling within the time limit, and whatever may happen to the code on disk."""

import errno
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.engine.instances import ample, ticking
from vaxloc.doctor import computer
from vaxloc.engine.clock import OutOfTime
from vaxloc.engine.compiled import jit, store
from vaxloc.engine.compiled.ledger import LEDGER


@jit.inner
def twice(number):
    return 2 * number


def doubled(number):
    return twice(number)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The one beside the package. The user's is tmp_path/vaxloc/numba."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(store, "_SOURCES", tmp_path)
    monkeypatch.setattr(store, "cache_folder", lambda: tmp_path / "vaxloc")
    monkeypatch.setattr(LEDGER, "is_kept", True)
    return tmp_path / "__pycache__"


def compiles():
    """Whether a new run has to. It gets the right answer either way."""
    before = LEDGER.seconds
    assert jit.entry(doubled)(ample(), 21) == 42
    return LEDGER.seconds > before


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)


def put_a_folder(path):
    path.unlink()
    path.mkdir()


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-1]),
    "zeros": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "one bit": flip_a_bit,
    "unreadable": put_a_folder,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_seen_by_the_doctor_and_compiled_again_once(folder, damage):
    assert "not compiled yet" in computer._compiled_code().what
    assert compiles()
    (path,) = folder.iterdir()
    DAMAGE[damage](path)
    check = computer._compiled_code()
    assert not check.ok and str(path) in check.what
    assert compiles() and not compiles()
    assert computer._compiled_code().ok and LEDGER.is_kept


def test_a_missing_file_is_compiled_again_and_so_is_a_whole_one_that_will_not_load(folder):
    assert compiles()
    (path,) = folder.iterdir()
    path.unlink()
    assert compiles()
    path.write_bytes(store._checksum(path.name, b"no pickle") + b"no pickle")
    assert compiles() and not compiles()


def test_one_function_never_gets_the_code_of_another(folder):
    store.keep("one", b"code")
    (folder / store._name("one")).rename(folder / store._name("other"))
    assert store.load("other") is None


def test_a_full_disk_costs_only_the_keeping(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert compiles() and not LEDGER.is_kept
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_folder_that_can_no_longer_be_written_is_still_read_and_mended_elsewhere(folder, monkeypatch):
    assert compiles()
    monkeypatch.setattr(store, "can_write", lambda each, can=store.can_write: each != folder and can(each))
    assert not compiles()
    flip_a_bit(next(folder.iterdir()))
    assert compiles() and not compiles()
    assert computer._compiled_code().ok


def test_without_any_folder_it_runs_and_the_doctor_says_so(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert compiles() and not LEDGER.is_kept
    assert "No folder" in computer._compiled_code().what


def test_the_code_of_earlier_sources_does_not_pile_up(folder):
    folder.mkdir()
    earlier = [f"vaxloc-{edition}-{key}.nbc" for edition in range(4) for key in "ab"]
    for age, name in enumerate([*earlier, "jit.f-1.py311.nbi", "jit.f-1.py311.1.nbc", "jit.cpython-311.pyc"]):
        (folder / name).touch()
        os.utime(folder / name, (10**9 - age, 10**9 - age))
    store.keep("key", b"code")
    assert {path.name for path in folder.iterdir()} == {*earlier[:4], "jit.cpython-311.pyc", store._name("key")}


def test_the_search_does_not_wait_for_the_compiler_and_the_next_process_finds_its_work(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "shared"))
    release = threading.Event()
    jit._COMPILER.submit(release.wait)
    try:
        with pytest.raises(OutOfTime):
            jit.entry(doubled)(ticking(2), 21)
    finally:
        release.set()
    jit.finish(lambda: False)
    code = f"from {doubled.__module__} import compiles; assert not compiles()"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=True)
