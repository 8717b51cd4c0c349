"""What those who vaccinate are called, in the texts that people read."""

from __future__ import annotations

import re
from typing import NamedTuple

# The ending of one, and of many. The first that fits counts.
_ENDINGS = (
    ("wife", "wives"),
    ("sman", "smen"),
    ("woman", "women"),
    ("person", "people"),
    ("ss", "sses"),
    ("ch", "ches"),
    *((f"{letter}y", f"{letter}ies") for letter in "lrt"),
    ("", "s"),
)
_UNCOUNTABLE = ("staff", "personnel")


class Staff(NamedTuple):
    one: str
    many: str

    @classmethod
    def named(cls, text: str | None) -> Staff:
        """From "nurse" or "nurses", or from both forms, as in "Pflegekraft, Pflegekräfte"."""
        forms = [" ".join(part.split()) for part in re.split("[,;]", text or "") if part.strip()] or ["physician"]
        if len(forms) > 1:
            return cls(*forms[:2])
        name = forms[0]
        if name.lower().endswith(_UNCOUNTABLE):
            return cls(f"member of {name}", name)  # not for the catalogue
        for one, many in _ENDINGS:
            if name.endswith(many):
                return cls(name.removesuffix(many) + one, name)
            if name.endswith(one):
                break
        return cls(name, name.removesuffix(one) + many)

    @property
    def heading(self) -> str:
        return self.many[0].upper() + self.many[1:]
