"""The drop-down or the check that a cell of a column or a setting gets."""

from __future__ import annotations

from typing import Any

from vaxloc.reading.fields import Field


def rule_for(field: Field) -> dict[str, Any] | None:
    title = {"error_title": field.name[:32]}
    if field.kind in ("choice", "yes/no"):
        choices = list(field.choices or ("yes", "no"))
        return {
            **title,
            "validate": "list",
            "source": choices,
            "error_message": f"Choose one of: {', '.join(choices)}.",
        }
    if field.kind in ("id", "text", "list", "date"):
        return None
    number = "whole number" if field.kind == "whole" else "number"
    rule = {**title, "validate": "integer" if field.kind == "whole" else "decimal"}
    if field.most > 1000:
        message = f"Enter a {number} of at least {field.least:g}."
        return {**rule, "criteria": ">=", "value": field.least, "error_message": message}
    message = f"Enter a {number} from {field.least:g} to {field.most:g}."
    return {**rule, "criteria": "between", "minimum": field.least, "maximum": field.most, "error_message": message}
