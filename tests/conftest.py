"""What every test can rely on."""

import functools
import os
import signal
from types import SimpleNamespace

import pytest

from vaxloc.base.signals import ENDINGS
from vaxloc.cli import run
from vaxloc.roads import cache
from vaxloc.windows import registry


@pytest.fixture(autouse=True)
def _no_personal_settings(monkeypatch):
    """A developer's own mail server or debug switch must not reach a test."""
    for name in list(os.environ):
        if name.startswith("VAXLOC_SMTP_") or name == "VAXLOC_DEBUG":
            monkeypatch.delenv(name)


@pytest.fixture(autouse=True)
def _own_registry_entry(monkeypatch):
    """On Windows, a test must not point a developer's buttons at its own Python."""
    monkeypatch.setattr(registry, "_KEY", r"Software\vaxloc-tests")


@pytest.fixture(autouse=True)
def _own_cache_of_roads(monkeypatch, tmp_path_factory):
    monkeypatch.setattr(cache, "cache_folder", functools.cache(lambda: tmp_path_factory.mktemp("cache")))


@pytest.fixture
def usual_signals():
    """As in a terminal, however the tests were started."""
    usual = {signal.SIGINT: signal.default_int_handler, **dict.fromkeys(ENDINGS, signal.SIG_DFL)}
    before = {number: signal.signal(number, handler) for number, handler in usual.items()}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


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
