from types import SimpleNamespace

import pytest

from vaxloc.cli import run


@pytest.fixture
def vaxloc(tmp_path, monkeypatch, capfd):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        out, err = capfd.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return call


@pytest.fixture
def plan(vaxloc, tmp_path):
    assert vaxloc("new", "plan.xlsx", "--example", "small").code == 0
    return tmp_path / "plan.xlsx"
