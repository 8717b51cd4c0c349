"""Ready-made contents for a new workbook: the examples, and any country's places."""

from vaxloc.base.errors import InputError, some
from vaxloc.examples import campaign, germany, small
from vaxloc.examples.content import Content

__all__ = ["EXAMPLES", "Content", "example_content"]

EXAMPLES = {"small": small.content, "campaign": campaign.content, "germany": germany.content}


def example_content(name: str) -> Content:
    make = EXAMPLES.get(name.strip().casefold())
    if make is None:
        raise InputError(f'There is no example "{name}". Choose one of {some(list(EXAMPLES))}.')
    return make()
