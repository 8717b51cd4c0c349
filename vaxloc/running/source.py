"""Tells two states of the code apart. The version does not: all commits between two releases share one."""

from __future__ import annotations

import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def source_fingerprint(package: Path = _PACKAGE) -> str:
    """A digest of the package's Python files, the same wherever it is installed and whatever its line endings."""
    files = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    digest = hashlib.sha256()
    for name in sorted(files):
        # Editors' lock files and notebooks' checkpoints are not code.
        if not any(part.startswith(".") for part in name.split("/")):
            digest.update(name.encode() + b"\0" + b"\n".join(files[name].read_bytes().splitlines()) + b"\0")
    return digest.hexdigest()[:12]
