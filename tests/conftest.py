"""What every test can rely on."""

import os

import pytest


@pytest.fixture(autouse=True)
def _no_personal_settings(monkeypatch):
    """A developer's own mail server or debug switch must not reach a test."""
    for name in list(os.environ):
        if name.startswith("VAXLOC_SMTP_") or name == "VAXLOC_DEBUG":
            monkeypatch.delenv(name)
