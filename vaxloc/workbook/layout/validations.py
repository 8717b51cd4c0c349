"""The drop-down or the check that a cell of a column or a setting gets."""

from __future__ import annotations

from typing import Any

from vaxloc.reading.fields import Field
from vaxloc.text import listing, say


def rule_for(field: Field) -> dict[str, Any] | None:
    """In XlsxWriter's terms. None where any text will do."""
    rule: dict[str, Any]
    is_whole, least, most = field.kind == "whole", field.least, field.most
    number = "integer" if is_whole else "decimal"
    if field.kind in ("choice", "yes/no"):
        choices = list(field.choices or ("yes", "no"))
        rule = {"validate": "list", "source": choices}
        message = say("Choose {choices}.", choices=listing(choices, len(choices), "or"))
    elif field.is_text:
        return None
    elif most > 1000:
        rule = {"validate": number, "criteria": ">=", "value": least}
        if is_whole:
            message = say("Enter a whole number of at least {least}.", least=least)
        else:
            message = say("Enter a number of at least {least}.", least=least)
    else:
        rule = {"validate": number, "criteria": "between", "minimum": least, "maximum": most}
        if is_whole:
            message = say("Enter a whole number from {least} to {most}.", least=least, most=most)
        else:
            message = say("Enter a number from {least} to {most}.", least=least, most=most)
    return {**rule, "error_title": field.name[:32], "error_message": message}
