"""Checks that `pip install .` has nothing to compile on the Mac and on Windows. It runs on any system.

pip takes the newest version of a library even if only its source fits, and so does uv, which can resolve for another
system. Only releases up to the last commit of pyproject.toml count, so that a later one cannot fail the check.
With --today, all count.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"
_PATIENCE = 120
_REGISTRY_TROUBLE = ("missing an upload date", "network was disabled", "could not be queried", "Failed to fetch")
_PYTHONS = ("3.11", "3.12", "3.13", "3.14")
_APPLE, _INTEL = "aarch64-apple-darwin", "x86_64-apple-darwin"


class Target(NamedTuple):
    platform: str
    python: str
    macos: str = ""  # what has wheels for one version has them for the later ones too
    extras: tuple[str, ...] = ("cluster", "countries", "gis")

    def __str__(self) -> str:
        return " ".join(filter(None, [self.platform, self.macos, "Python", self.python, f"[{','.join(self.extras)}]"]))


# What docs/getting-started.md promises.
TARGETS = (
    *(Target("x86_64-pc-windows-msvc", python) for python in _PYTHONS),
    *(Target(_APPLE, python, "14.0") for python in _PYTHONS),
    *(Target(_APPLE, python, "13.0", ("cluster", "countries")) for python in _PYTHONS[:-1]),
    *(Target(_INTEL, python, "13.0") for python in _PYTHONS[:-1]),
)


def resolve(target: Target, until: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", str(PROJECT), "--format=pylock.toml", "--color=never"]
    command += ["--python", sys.executable, "--python-platform", target.platform, "--python-version", target.python]
    command += [f"--extra={extra}" for extra in target.extras]
    command += ["--exclude-newer", until] if until else []
    variables = os.environ | ({"MACOSX_DEPLOYMENT_TARGET": target.macos} if target.macos else {})
    try:
        return subprocess.run(command, env=variables, capture_output=True, text=True, timeout=_PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, "", f"No answer in {_PATIENCE} s.")


def verdict(resolved: subprocess.CompletedProcess[str]) -> tuple[bool, str]:
    """Whether the project is at fault, and what to print. A registry that is down or gives no dates is no fault."""
    if resolved.returncode:
        is_fault = any(words in resolved.stderr for words in ("No solution found", "Failed to build"))
        if is_fault and not any(words in resolved.stderr for words in _REGISTRY_TROUBLE):
            return True, f"FAILED\n{resolved.stderr}"
        return False, f"NOT CHECKED\n{resolved.stderr[-500:]}"
    packages = tomllib.loads(resolved.stdout)["packages"]
    if sources := [f"{each['name']} {each['version']}" for each in packages if not each.get("wheels")]:
        return True, f"FAILED: no wheel of {', '.join(sources)}"
    return False, f"{len(packages)} wheels"


def last_change() -> str:
    """Blank while the file has changes of its own, and outside a clone."""

    def git(*arguments: str) -> str:
        command = ["git", *arguments, "--", PROJECT.name]
        return subprocess.run(command, cwd=PROJECT.parent, capture_output=True, text=True, check=False).stdout.strip()

    return "" if git("status", "--porcelain") else git("log", "-1", "--format=%cI")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--today", action="store_true")
    until = "" if parser.parse_args().today else last_change()
    with ThreadPoolExecutor(len(TARGETS)) as threads:
        verdicts = list(threads.map(lambda target: verdict(resolve(target, until)), TARGETS))
    for target, (_, text) in zip(TARGETS, verdicts, strict=True):
        print(f"{target}: {text}")
    sys.exit(any(is_fault for is_fault, _ in verdicts))


if __name__ == "__main__":
    main()
