"""Ready-made contents for a new workbook: the examples, and any country's places."""

from vaxloc.base.errors import InputError
from vaxloc.examples import autumn, campaign, germany, small
from vaxloc.examples.content import Content
from vaxloc.text import say

__all__ = ["EXAMPLES", "Content", "example_content"]

EXAMPLES = {"small": small.content, "autumn": autumn.content, "campaign": campaign.content, "germany": germany.content}


def example_content(name: str) -> Content:
    make = EXAMPLES.get(name.strip().casefold())
    if make is None:
        raise InputError(say('There is no example "{name}". Choose one of {names}.', name=name, names=list(EXAMPLES)))
    return make()
