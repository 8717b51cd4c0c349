"""Messages as JSON, so that a workbook keeps what was found and not the words of one language."""

from __future__ import annotations

from typing import Any

from vaxloc.text.messages import Few, Message, Plural


def stored(value: object) -> Any:
    if isinstance(value, Message):
        message = {"text": value.text, "values": {name: stored(each) for name, each in value.values.items()}}
        return message | {"many": value.many} if isinstance(value, Plural) else message
    if isinstance(value, Few):
        return {"items": stored(value.items), "total": value.total}
    if isinstance(value, list | tuple):
        return [stored(each) for each in value]
    return value


def restored(value: Any) -> Any:
    if isinstance(value, list):
        return [restored(each) for each in value]
    if not isinstance(value, dict):
        return value
    if "items" in value:
        return Few(restored(value["items"]), value["total"])
    values = {name: restored(each) for name, each in value["values"].items()}
    if "many" in value:
        number = values.pop("n")
        return Plural(value["text"], value["many"], number, **values)  # not for the catalogue
    return Message(value["text"], **values)  # not for the catalogue
