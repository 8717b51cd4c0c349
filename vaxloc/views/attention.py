"""What needs attention first. Workbooks keep warnings as texts, so they are told apart by their words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from vaxloc.results.numbers import count, listing
from vaxloc.results.result import Result

_OTHER = ""  # such as a doubt about the input, which may undo everything
# The worst first.
_TOPICS = (
    r"There is no calendar|These results were solved from other inputs",
    r"Nothing limits the journeys",
    r"The plan leaves [\d,]+ \w+ without a station",
    r"The plan sends [\d,]+ \w+ more",
    r"The calendar never reaches",
    r"[\d,]+ stations? \w+ used though closed",
    r"[\d,]+ stations? \w+ over Capacity",
    r"Far fewer are served",
    r"The plan needs [\d,]+ stations?, but",
    r"The plan needs .*, but Max physicians",
    r"[\d,]+ regions? \w+ no station within|The Radius of .{1,30} is exceeded",
    _OTHER,
    r"[\d,]+ states? \w+ no open station",
    r"[\d,]+ regions? \w+ served in another state",
    r"[\d,]+ stations? \w+ under the Minimum",
    r"[\d,]+ stations? must open but",
    r"[\d,]+ regions? \w+ too small for a dose",
    r"[\d,]+ regions? \w+ a demand of 0",
)
_ITEM = r"""(?:"[^"]*"|\([^()]*\)|[^,:"()])+"""  # a comma in quotation marks or brackets does not end it
_LONG_LIST = re.compile(rf"(: {_ITEM}, {_ITEM})(?:, {_ITEM}){{2,}} and [\d,]+ more\.")


def _rank(text: str) -> int:
    return next((n for n, topic in enumerate(_TOPICS) if topic and re.match(topic, text)), _TOPICS.index(_OTHER))


def _size(text: str) -> int:
    """The people whom it concerns, or else its first number."""
    found = re.search(r"(\d[\d,]*) (?:people|person)", text) or re.search(r"(\d[\d,]*)", text)
    return int(found[1].replace(",", "")) if found else 0


def brief(text: str) -> str:
    """With two names for a long list. Summary and the report have the others."""
    return _LONG_LIST.sub(r"\1 and others.", text)


def worst_first(warnings: Iterable[str]) -> list[str]:
    return sorted(dict.fromkeys(warnings), key=_rank)


def findings(results: Sequence[Result]) -> list[str]:
    """Each once, the worst first, in the words of the scenario that it hits hardest."""
    planned = [result for result in results if result.has_plan] or results
    topics: dict[tuple[int, str], dict[str, list[str]]] = {}
    for result in planned:
        for text in dict.fromkeys(result.warnings):
            topic = (rank := _rank(text)), text if _TOPICS[rank] == _OTHER else ""
            topics.setdefault(topic, {}).setdefault(text, []).append(result.name)
    lines = []
    for _, texts in sorted(topics.items(), key=lambda entry: entry[0][0]):
        worst = max(texts, key=_size)
        others = list(dict.fromkeys(name for names in texts.values() for name in names if name not in texts[worst]))
        who = "" if len(texts[worst]) == len(planned) else f"{listing(texts[worst], 3)}: "
        where = "all other scenarios" if len(others) + len(texts[worst]) == len(planned) > 3 else listing(others, 3)
        lines.append(who + worst + f" A warning of this kind also holds for {where}." * bool(others))
    return lines


def interruption(results: Sequence[Result]) -> list[str]:
    """One sentence, if the run was stopped."""
    if not (stopped := [result for result in results if result.interrupted]):
        return []
    text = "The run was interrupted."
    if any(result.has_plan and result.status == "feasible" for result in stopped):
        text += " Its plans are the best found until then."
    if len(results) > 1 and (missing := sum(not result.has_plan for result in stopped)):
        text += f" It did not get to a plan for {count(missing, 'scenario')}."
    return [text]


def caveats(results: Sequence[Result]) -> list[str]:
    """What the first screen has to say before any figure is trusted."""
    return [*interruption(results), *dict.fromkeys(filter(None, (result.settings.caveat for result in results)))]
