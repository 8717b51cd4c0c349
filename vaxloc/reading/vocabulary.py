"""The word lists in `words/`. In these TOML files a text is a list with commas, and an array holds patterns."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from importlib import resources
from typing import Any

from vaxloc.reading.names import key


@cache
def words(file: str) -> dict[str, Any]:
    text = (resources.files(__package__) / "words" / f"{file}.toml").read_text(encoding="utf-8")
    return {name: _split(value) for name, value in tomllib.loads(text).items()}


def _split(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _split(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return tuple(map(re.compile, value))
    return tuple(" ".join(word.split()) for word in value.split(","))


def keys(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(key, names))


def meanings(table: dict[str, tuple[str, ...]]) -> dict[str, str]:
    """The key of each word in a table of lists, with the name of its list."""
    return {key(word): meaning for meaning, names in table.items() for word in names}


def column_names(table: dict[str, Any], sheet: str, column: str) -> tuple[Any, ...]:
    """From a table by sheet and column, in which `any` stands for every sheet."""
    return tuple(name for section in ("any", sheet) for name in table.get(section, {}).get(column, ()))


def published_names(sheet: str, column: str) -> tuple[str | re.Pattern[str], ...]:
    return tuple(name for source in words("registries").values() for name in column_names(source, sheet, column))
