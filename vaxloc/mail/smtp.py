"""Hands a mail to the planner's own mail server: to every recipient or to none."""

from __future__ import annotations

import base64
import contextlib
import re
import smtplib
import ssl
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from pathlib import Path
from typing import Literal

from vaxloc.base.errors import ReportError, SendError
from vaxloc.mail.message import POLICY
from vaxloc.mail.smtp_advice import (
    DRAFT,
    OR_TOKEN,
    TOO_LARGE,
    advice_on,
    as_bytes,
    explain,
    is_too_large,
    not_sent,
    quoted_reply,
    recipients_refused,
    refusal,
    size_text,
)
from vaxloc.text import say

Security = Literal["starttls", "tls", "none"]

PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LONGEST_COMMAND = 490  # of the 512 letters that a server has to take in one


@dataclass(frozen=True)
class Server:
    host: str
    port: int | None = None  # by default, the usual one for the security
    security: Security = "starttls"
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None  # a root certificate to trust besides the system's
    timeout: float = 60.0
    token: str | None = field(default=None, repr=False)  # an OAuth access token, in place of the password

    @property
    def usual_port(self) -> int:
        return self.port or PORTS[self.security]

    def __str__(self) -> str:
        return f"{self.host}:{self.usual_port}"


def send(message: EmailMessage, server: Server) -> None:
    """Raises ReportError for a mistake in the call, before any connection, and SendError for a failure after that."""
    sender, recipients = _envelope(message)
    _check(server)
    context = _tls_context(server)
    stamps = f"Date: {formatdate(localtime=True)}\r\nMessage-ID: {make_msgid(domain=sender.partition('@')[2])}\r\n"
    content = stamps.encode() + message.as_bytes(policy=POLICY)
    try:
        with contextlib.closing(_connect(server, context)) as client:
            _secure(client, server, context)
            if server.user:
                _log_in(client, server)
            _address(client, sender, recipients, len(content))
            _transfer(client, content)
            with contextlib.suppress(OSError):  # the mail is on its way, however the farewell goes
                client.quit()
    except OSError as error:  # which the errors of smtplib and ssl are too
        raise not_sent(explain(error, str(server), server.timeout, server.ca_file)) from error


def _envelope(message: EmailMessage) -> tuple[str, list[str]]:
    def addresses(*headers: str) -> list[str]:
        return [each.addr_spec for name in headers for line in message.get_all(name, []) for each in line.addresses]

    if not addresses("From"):
        raise ReportError(say("The mail has no sender. Give your address with --from."))
    if not addresses("To", "Cc"):
        raise ReportError(say("The mail has no recipient. Give one with --to."))
    return addresses("From")[0], list(dict.fromkeys(addresses("To", "Cc")))


def _check(server: Server) -> None:
    if not server.host.strip():
        raise ReportError(say("No mail server is given. Name yours with --smtp-host."))
    try:
        plain_name = not set(server.host.encode("idna")) & set(b"/@ ") and server.host.count(":") != 1
    except UnicodeError:
        plain_name = False
    if not plain_name:
        raise ReportError(
            say(
                '"{host}" is not a server\'s name. Write it as smtp.example.org, and give a port with --smtp-port.',
                host=server.host,
            )
        )
    if server.security not in PORTS:
        raise ReportError(
            say('The security "{security}" must be {choices:or}.', security=server.security, choices=list(PORTS))
        )
    if server.user and server.security == "none":
        raise ReportError(say("A login is never sent unencrypted. Use --smtp-security starttls or tls, or no login."))
    if server.token and not re.fullmatch("[!-~]+", server.token):
        raise ReportError(
            say("VAXLOC_SMTP_TOKEN must hold only the access token, without the word Bearer or any space.")
        )
    if server.user and not (server.password or server.token):
        raise ReportError(say("The login {user} needs its password.", user=server.user))


def _tls_context(server: Server) -> ssl.SSLContext:
    context = ssl.create_default_context()
    # Python 3.13 added checks of form, which many organisations' own roots fail. Chain, name and dates still count.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    try:
        if server.ca_file:
            content = Path(server.ca_file).read_bytes()  # Windows exports certificates as DER unless told otherwise
            text = (
                content[content.find(b"-----BEGIN") :].decode("ascii", "ignore") if b"-----BEGIN" in content else None
            )
            context.load_verify_locations(cadata=text or content)
    except (OSError, ValueError) as error:
        raise ReportError(
            say("The certificate file {path} cannot be read, or holds no certificate.", path=server.ca_file)
        ) from error
    return context


def _connect(server: Server, context: ssl.SSLContext) -> smtplib.SMTP:
    # Without a name of its own, smtplib asks the network for one, which can hang for a long time.
    client: smtplib.SMTP
    if server.security == "tls":
        client = smtplib.SMTP_SSL(server.host, server.usual_port, "localhost", timeout=server.timeout, context=context)
    else:
        client = smtplib.SMTP(server.host, server.usual_port, "localhost", timeout=server.timeout)
    if client.sock:
        own = client.sock.getsockname()[0].partition("%")[0]
        client.local_hostname = f"[IPv6:{own}]" if ":" in own else f"[{own}]"
    return client


def _secure(client: smtplib.SMTP, server: Server, context: ssl.SSLContext) -> None:
    client.ehlo_or_helo_if_needed()
    if server.security == "starttls":
        if not client.has_extn("starttls"):
            raise not_sent(say("The mail server {server} does not offer encryption (STARTTLS).", server=server))
        client.starttls(context=context)
        client.ehlo_or_helo_if_needed()


def _log_in(client: smtplib.SMTP, server: Server) -> None:
    user, password = server.user or "", server.password or ""
    offered = client.esmtp_features.get("auth", "").upper().split()
    if not offered:
        raise not_sent(say("The mail server {server} takes no login. Try without --smtp-user.", server=server))
    # By hand, because smtplib's login takes only ASCII, and tries a wrong password once per method until it is locked.
    if server.token:
        if "XOAUTH2" not in offered:
            why = say("The mail server {server} takes no OAuth token, only {ways}.", server=server, ways=offered)
            raise not_sent(why, say("Clear VAXLOC_SMTP_TOKEN to log in with a password."))
        code, reply = _offer_token(client, user, server.token)
    elif "PLAIN" in offered:
        code, reply = client.docmd("AUTH", "PLAIN " + _encoded(f"\0{user}\0{password}"))
    elif "LOGIN" in offered:
        code, reply = client.docmd("AUTH", "LOGIN")
        for answer in (user, password):
            if code == 334:
                code, reply = client.docmd(_encoded(answer))
    else:
        why = say("The mail server {server} takes no passwords, only {ways}.", server=server, ways=offered)
        raise not_sent(why, DRAFT, OR_TOKEN if "XOAUTH2" in offered else None)
    if code != 235:
        if server.token:
            usual = say(
                "Tokens last about an hour: get a new one, for this mailbox and with the right to send by SMTP."
            )
        else:
            usual = say("Check the name and the password; some providers need an app password.")
        advice = advice_on(code, reply) if code != 530 else ""
        why = say("The mail server refused the login {user} ({reply}).", user=user, reply=quoted_reply(code, reply))
        raise not_sent(why, advice or usual)


def _offer_token(client: smtplib.SMTP, user: str, token: str) -> tuple[int, bytes]:
    answer = _encoded(f"user={user}\1auth=Bearer {token}\1\1")
    if len(answer) < _LONGEST_COMMAND:
        code, reply = client.docmd("AUTH", f"XOAUTH2 {answer}")
    else:
        code, reply = client.docmd("AUTH", "XOAUTH2")
        code, reply = client.docmd(answer) if code == 334 else (code, reply)
    # A server may first give the details of its refusal, and wait for an empty line.
    return client.docmd("") if code == 334 else (code, reply)


def _encoded(text: str) -> str:
    return base64.b64encode(text.encode(errors="surrogateescape")).decode()


def _address(client: smtplib.SMTP, sender: str, recipients: list[str], size: int) -> None:
    limit = client.esmtp_features.get("size", "")
    if limit.isdigit() and 0 < int(limit) < size:
        sizes = {"size": size_text(size), "most": size_text(int(limit))}
        raise not_sent(say("The mail is too large: it has {size}, and the server takes {most}.", **sizes), TOO_LARGE)
    code, reply = client.mail(sender, [f"SIZE={size}"] if client.has_extn("size") else [])
    if code != 250:
        raise refusal(code, reply, size, sender)
    refused: dict[str, tuple[int, bytes]] = {}
    for recipient in recipients:
        code, reply = client.rcpt(recipient)
        if code == 421 and refused:  # the server hangs up, tired of refusing: its reasons so far are what counts
            break
        if code == 421 or is_too_large(code, reply):
            raise refusal(code, reply, size)
        if code not in (250, 251):
            refused[recipient] = code, reply
    if refused:
        raise recipients_refused(refused, len(recipients))


def _transfer(client: smtplib.SMTP, content: bytes) -> None:
    if client.sock:  # the limit is for the whole upload, so allow for a slow line
        client.sock.settimeout(client.timeout + len(content) / 20_000)
    try:
        code, reply = client.data(content)
    except smtplib.SMTPDataError as error:
        code, reply = error.smtp_code, as_bytes(error.smtp_error)
    except OSError as error:
        raise SendError(
            say(
                "The connection broke while the mail ({size}) was being sent, so it may or may not have arrived. "
                "Ask a recipient before you send it again.",
                size=size_text(len(content)),
            )
        ) from error
    if code != 250:
        raise refusal(code, reply, len(content))
