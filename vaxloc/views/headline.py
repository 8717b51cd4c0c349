"""What a whole run comes to: the first thing that Summary, the report, the mail and the terminal say."""

from __future__ import annotations

from collections.abc import Sequence

from vaxloc.results.compare import baseline
from vaxloc.results.figures import Figures, figures_of
from vaxloc.results.result import Result
from vaxloc.text import counted, headed, say, say_n, sentences
from vaxloc.views import calendars
from vaxloc.views.answer import answer


def lead_of(results: Sequence[Result]) -> Result:
    """The scenario that the headline is about: the first with a calendar, or else the first that serves anyone."""
    return next((result for result in results if result.has_calendar), _first_to_serve(results))


def _first_to_serve(results: Sequence[Result]) -> Result:
    serving = (result for result in results if len(result.assignments) or len(result.visits))
    return next(serving, baseline(results) or results[0])


def title_of(results: Sequence[Result]) -> str:
    return results[0].settings.title or say("Vaccination plan")


def has_one_plan(results: Sequence[Result]) -> bool:
    """Whether the scenarios differ only in their calendars."""
    return lead_of(results).has_calendar and len({result.settings.of_one_week for result in results}) == 1


class Headline:
    def __init__(self, results: Sequence[Result], figures: Sequence[Figures] | None = None) -> None:
        self.results, self.lead = results, lead_of(results)
        self.figures = dict(zip(results, figures or map(figures_of, results), strict=True))
        self.has_one_plan = has_one_plan(results)

    @property
    def answer(self) -> str:
        if self.lead.has_calendar:
            return self._named(self.lead, calendars.campaign_answer(self.lead))
        return self.plan_answer

    @property
    def plan_answer(self) -> str:
        """With a calendar, this is about its one week."""
        first, count = _first_to_serve(self.results), len(self.results)
        text = answer(first, self.figures[first])
        if count == 1:
            return text
        if self.has_one_plan:
            return sentences(say("All scenarios have the same stations and the same plan for one week."), text)
        if not first.has_plan:
            return say("None of the {count:scenarios} has a plan.", count=count)
        if not self.figures[first].people:
            return say("None of the {count:scenarios} vaccinates anyone.", count=count)
        return self._named(first, text)

    @property
    def gist(self) -> str:
        """For a mail's subject."""
        figures = self.figures[self.lead]
        if len(self.results) > 1:
            return say_n("{n} scenario compared", "{n} scenarios compared", len(self.results))
        if self.lead.has_calendar:
            return calendars.gist(self.lead)
        if not self.lead.has_plan:
            return say("no plan")
        needs = {"stations": figures.stations, "staff": figures.physicians, "teams": figures.teams}
        parts = [counted(number, noun) for noun, number in needs.items() if number]
        if figures.unserved or not parts:
            parts.append(say("{left:people} left out", left=figures.unserved))
        return ", ".join(parts)

    def _named(self, result: Result, text: str) -> str:
        return headed(result.name, text) if len(self.results) > 1 else text
