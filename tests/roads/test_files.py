"""Wrong and damaged extracts, their size, and the cache."""

import random

import numpy as np
import psutil
import pytest

from tests.roads.maps import road, write_map
from vaxloc.base.errors import InputError
from vaxloc.roads import cache, extract, pbf, size
from vaxloc.roads.extract import read_extract


@pytest.fixture
def path(tmp_path):
    return write_map(tmp_path / "Straßen.osm.pbf", [road(*((x / 10, y) for x in range(3000))) for y in range(6)])


def refusal(path):
    with pytest.raises(InputError) as raised:
        read_extract(path)
    assert "\n" not in str(raised.value)
    return str(raised.value)


@pytest.mark.parametrize("content", [b"", b"<?xml version='1.0'?><osm/>", b"<!doctype html>404", b"PK\3\4", b"\0" * 99])
def test_another_kind_of_file_is_named_as_such(path, content):
    path.write_bytes(content)
    assert "is no OpenStreetMap extract" in refusal(path)


def test_a_missing_file_a_folder_and_a_map_without_roads(tmp_path):
    assert "There is no file" in refusal(tmp_path / "gone.osm.pbf")
    assert "cannot be read" in refusal(tmp_path)
    assert "holds no roads" in refusal(
        write_map(tmp_path / "a.osm.pbf", [road((0, 0), (1, 1), kind="", building="yes")])
    )


@pytest.mark.parametrize("share", [0.02, 0.3, 0.7, 0.999])
def test_a_download_that_was_cut_short_is_refused(path, share):
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    assert "cut short" in refusal(path)


def test_a_changed_byte_is_refused_or_harmless(path):
    data, whole, dice = path.read_bytes(), read_extract(path), random.Random(0)
    for at in [*range(0, 120, 3), *(dice.randrange(len(data)) for _ in range(30))]:
        path.write_bytes(data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :])
        try:
            assert np.array_equal(read_extract(path).points, whole.points)
        except InputError as error:
            assert path.name in str(error)


def test_it_is_read_in_pieces_with_progress_and_the_same_result(path, monkeypatch):
    whole, shares = read_extract(path), []
    monkeypatch.setattr(pbf, "_PIECE", 1)
    monkeypatch.setattr(extract, "_BLOCK", 1000)
    monkeypatch.setattr(cache, "cache_folder", lambda: None)
    pieces = read_extract(path, lambda step, share: shares.append(share))
    assert np.array_equal(pieces.points, whole.points)
    assert pieces.metres == pytest.approx([299_900] * 6, abs=1)
    assert len(shares) > 2 and shares == sorted(shares)


def test_a_file_past_the_limit_or_the_memory_is_refused_unread(path, monkeypatch):
    for memory in (1000, 1_000_000):  # by its size, and by its roads once they are counted
        monkeypatch.setattr(size, "total_memory", lambda memory=memory: memory)
        assert "needs more memory" in refusal(path)
    monkeypatch.setattr(size, "MOST_EXTRACT_BYTES", 100)
    assert "can be read. Use the extract of a smaller area" in refusal(path)


def test_the_memory_is_what_psutil_finds():
    assert size.total_memory() == pytest.approx(psutil.virtual_memory().total, rel=0.01)


def test_it_is_read_once_until_it_changes_or_the_cache_is_damaged(path):
    def is_read():
        steps = []
        read_extract(path, lambda step, share: steps.append(step))
        return bool(steps)

    assert (is_read(), is_read()) == (True, False)
    (kept,) = (cache.cache_folder() / "roads").iterdir()
    for content in (kept.read_bytes()[:-200], b"", b"junk"):
        kept.write_bytes(content)
        assert (is_read(), is_read()) == (True, False)
    write_map(path, [road((0, 0), (1, 0))])
    assert is_read() and read_extract(path).metres == pytest.approx([1000], abs=0.1)


def test_the_cache_stays_within_its_size(path, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 1000)
    assert len(read_extract(path).metres) == 6
    assert not list((cache.cache_folder() / "roads").iterdir())
