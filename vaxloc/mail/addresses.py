"""Mail addresses as planners type them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from email.header import Header
from email.headerregistry import Address

from vaxloc.base.errors import ReportError
from vaxloc.text import say
from vaxloc.text.tidying import shortened

# The standard library's parser repairs what it cannot read, and a repaired address may be a stranger's.
_MAILBOX = r"[^\s<>@,;\"]+@[^\s<>@,;\"]+"
_ENTRY = re.compile(
    rf"[\s,;]*(?:(?P<name>\"[^\"]*\"|[^<>@;\"]*?)\s*<(?P<named>{_MAILBOX})>|(?P<bare>{_MAILBOX}))[\s,;]*"
)
_LOCAL = re.compile(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*", re.ASCII)
_DOMAIN = re.compile(r"[a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)+|localhost", re.IGNORECASE)
_LONGEST_NAME = 300  # servers break a line of over 998 letters wherever it suits them


def parse_addresses(texts: str | Iterable[str]) -> list[Address]:
    """Each text holds one or more of `a@b.org` and `Name <a@b.org>`, between commas or semicolons."""
    found: dict[str, Address] = {}
    for text in [texts] if isinstance(texts, str) else texts:
        rest = text.strip()
        while rest:
            entry = _ENTRY.match(rest)
            name = (entry["name"] or "").strip('"') if entry else ""
            # "anna, Ben <ben@b.org>" lost part of Anna's address; "Meier, Anna <…>" is Outlook's way to write a name.
            if not entry or not name.isprintable() or "=?" in name or (entry["name"] == name and _is_list(name)):
                raise _not_an_address(rest)
            address = _address(name, entry["named"] or entry["bare"])
            found.setdefault(address.addr_spec.casefold(), address)
            rest = rest[entry.end() :]
    return list(found.values())


def header_text(addresses: Iterable[Address]) -> str:
    """One to a line, ready to send. Python's own folding loses quotes and encodes commas, which changes recipients."""
    return ",\n ".join(map(_written, addresses))


def _written(address: Address) -> str:
    name = shortened(address.display_name, _LONGEST_NAME)
    if name.isascii():
        return str(Address(name, address.username, address.domain))
    return f"{Header(name, 'utf-8', header_name='From').encode()}\n <{address.addr_spec}>"


def _is_list(name: str) -> bool:
    return "," in name and (name[0].islower() or name.count(",") > 1)


def _address(name: str, mailbox: str) -> Address:
    local, domain = mailbox.removeprefix("mailto:").split("@")
    if not local.isascii():
        raise ReportError(
            say('The address "{address}" has accents before the @, which most mail servers refuse.', address=mailbox)
        )
    try:
        encoded = domain.encode("idna").decode()
    except UnicodeError:
        raise _not_an_address(mailbox) from None
    if encoded.encode().decode("idna").lower() != domain.lower() and not domain.isascii():
        # Python's older rules would turn straße.de into strasse.de, which is another domain.
        raise ReportError(
            say('Write the domain of "{address}" in its plain form, which begins with xn--.', address=mailbox)
        )
    if not _LOCAL.fullmatch(local) or not _DOMAIN.fullmatch(encoded) or "=?" in local:
        raise _not_an_address(mailbox)
    return Address(name, local, encoded)


def _not_an_address(text: str) -> ReportError:
    return ReportError(
        say(
            '"{text}" is not a mail address. Write it as name@example.org or Name <name@example.org>.',
            text=shortened(text, 80),
        )
    )
