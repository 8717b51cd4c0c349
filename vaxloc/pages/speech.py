"""The speaker, as templates and their scripts need it. report/common.js is the scripts' side."""

from __future__ import annotations

from collections.abc import Mapping

from babel.numbers import get_decimal_symbol, get_group_symbol
from markupsafe import Markup

from vaxloc.text import counted, listing, sentences
from vaxloc.text.messages import STAFF_PLACES, fill, parts_of
from vaxloc.text.speaker import current


def language() -> str:
    """For `<html lang>`."""
    return current().locale.language


def direction() -> str:
    """For `<html dir>`."""
    return current().locale.text_direction


def _say(text: str, /, **values: object) -> str:
    return _filled(current().catalogue.gettext(text), values)


def _say_n(one: str, many: str, n: float, /, **values: object) -> str:
    return _filled(current().catalogue.ngettext(one, many, round(n)), {"n": round(n), **values})


def _filled(pattern: str, values: Mapping[str, object]) -> str:
    """A value may be markup, such as a link. Then it is kept, and all else is escaped."""
    if not any(isinstance(value, Markup) for value in values.values()):
        return fill(pattern, values)
    pieces: list[str] = []
    for words, name, form in parts_of(pattern):
        pieces.append(words)
        if name is not None:
            value = values.get(name)
            pieces.append(value if isinstance(value, Markup) else fill(f"{{{name}:{form}}}", values))
    return Markup().join(pieces)


def script_text(text: str) -> str:
    """The translation, with its places left for a script to fill. A script knows no formats after a colon."""
    return _with_open_places(current().catalogue.gettext(text))


def script_n(one: str, many: str) -> dict[str, object]:
    """Each plural `form`, and the `choice` among them for 0 to 199. Every language repeats itself from 100 on."""
    patterns = [current().catalogue.ngettext(one, many, n) for n in range(200)]
    forms = list(dict.fromkeys(patterns))
    return {"forms": [*map(_with_open_places, forms)], "choice": "".join(str(forms.index(each)) for each in patterns)}


def _with_open_places(pattern: str) -> str:
    pieces = []
    for words, name, _ in parts_of(pattern):
        pieces.append(words)
        if name is not None:
            pieces.append(fill(f"{{{name}}}", {}) if name in STAFF_PLACES else f"{{{name}}}")
    return "".join(pieces)


def number_marks() -> dict[str, str]:
    """What a script needs to write and read numbers as the page does, whatever the browser's own language."""
    locale = current().locale
    return {"thousands": get_group_symbol(locale), "decimal": get_decimal_symbol(locale)}


GLOBALS = {"say": _say, "say_n": _say_n} | {
    function.__name__: function
    for function in (sentences, counted, listing, language, direction, script_text, script_n, number_marks)
}
