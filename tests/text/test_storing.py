import json

from vaxloc.text import Few, Message, Plural, headed, in_order, speaking, storing
from vaxloc.text.staff import Staff


def test_a_stored_message_is_said_by_whoever_reads_it_later():
    places = Few([Message("{place} in {state}", place="{Ash}", state="N")], 3)
    message = Plural("{n} {staff_member} for {places}.", "{n} {staff} for {places}.", 1200, places=places)
    restored = storing.restored(json.loads(json.dumps(storing.stored(message))))
    assert restored == message
    with speaking(staff=Staff.named("nurse")):
        assert str(restored) == "1,200 nurses for {Ash} in N and 2 more."


def test_a_name_and_an_order():
    assert headed("Plan B", in_order(["cost", "travel", "staff"])) == "Plan B: cost, then travel, then staff"
