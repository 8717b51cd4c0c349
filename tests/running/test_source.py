import pytest

from vaxloc.running.source import source_fingerprint

FILES = {"__init__.py": b"a = 1\nb = 2\n", "deep/down.py": b"c = 3\n"}


def fingerprint(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return source_fingerprint(folder)


@pytest.mark.parametrize(
    "same",
    [
        dict(reversed(FILES.items())),
        {name: content.replace(b"\n", b"\r\n") for name, content in FILES.items()},
        FILES | {"__pycache__/x.pyc": b"x", "templates/page.css": b"x", ".#lock.py": b"x", ".saved/down.py": b"x"},
    ],
    ids=["order", "line endings", "files that are not code"],
)
def test_the_same_code_has_one_fingerprint_wherever_it_lies(tmp_path, same):
    assert fingerprint(tmp_path / "here", FILES) == fingerprint(tmp_path / ".venv" / "there", same)


@pytest.mark.parametrize(
    "other",
    [
        FILES | {"deep/down.py": b"c = 4\n"},
        FILES | {"new.py": b""},
        {"__init__.py": FILES["__init__.py"], "down.py": FILES["deep/down.py"]},
    ],
    ids=["edited", "added", "moved"],
)
def test_other_code_has_another(tmp_path, other):
    assert fingerprint(tmp_path / "here", FILES) != fingerprint(tmp_path / "there", other)
