"""Every text that people read is made here, from a message of the catalogue and its values."""

from vaxloc.text.messages import Few, Message, Plural, counted, headed, in_order, listing, say, say_n, sentences
from vaxloc.text.speaker import speaking

__all__ = [
    "Few",
    "Message",
    "Plural",
    "counted",
    "headed",
    "in_order",
    "listing",
    "say",
    "say_n",
    "sentences",
    "speaking",
]
