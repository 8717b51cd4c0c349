"""Hands a mail to the planner's own mail server: to every recipient or to none."""

from __future__ import annotations

import base64
import contextlib
import smtplib
import socket
import ssl
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from pathlib import Path
from typing import Literal

from vaxloc.report.errors import ReportError, SendError
from vaxloc.report.labels import shortened
from vaxloc.report.mail import POLICY
from vaxloc.report.templating import printable

Security = Literal["starttls", "tls", "none"]

PORTS = {"starttls": 587, "tls": 465, "none": 25}
_NOT_SENT = "Nothing was sent."
_TOO_LARGE = "Leave out the workbook with --no-workbook, or put the files on a shared drive."


@dataclass(frozen=True)
class Server:
    host: str
    port: int | None = None  # by default, the usual one for the security
    security: Security = "starttls"
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None  # a root certificate to trust besides the system's
    timeout: float = 60.0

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
        raise SendError(f"{_explain(error, server)} {_NOT_SENT}") from error


def _envelope(message: EmailMessage) -> tuple[str, list[str]]:
    def addresses(*headers: str) -> list[str]:
        return [each.addr_spec for name in headers for line in message.get_all(name, []) for each in line.addresses]

    if not addresses("From"):
        raise ReportError("The mail has no sender. Give your address with --from.")
    if not addresses("To", "Cc"):
        raise ReportError("The mail has no recipient. Give one with --to.")
    return addresses("From")[0], list(dict.fromkeys(addresses("To", "Cc")))


def _check(server: Server) -> None:
    if not server.host.strip():
        raise ReportError("No mail server is given. Name yours with --smtp-host.")
    try:
        plain_name = not set(server.host.encode("idna")) & set(b"/@ ") and server.host.count(":") != 1
    except UnicodeError:
        plain_name = False
    if not plain_name:
        raise ReportError(
            f'"{server.host}" is not a server\'s name. Write it as smtp.example.org, and give a port with --smtp-port.'
        )
    if server.security not in PORTS:
        raise ReportError(f'The security "{server.security}" is none of {", ".join(PORTS)}.')
    if server.user and server.security == "none":
        raise ReportError("A password is never sent unencrypted. Use --smtp-security starttls or tls, or no login.")
    if server.user and not server.password:
        raise ReportError(f"The login {server.user} needs its password.")


def _tls_context(server: Server) -> ssl.SSLContext:
    context = ssl.create_default_context()
    try:
        if server.ca_file:
            content = Path(server.ca_file).read_bytes()  # Windows exports certificates as DER unless told otherwise
            text = (
                content[content.find(b"-----BEGIN") :].decode("ascii", "ignore") if b"-----BEGIN" in content else None
            )
            context.load_verify_locations(cadata=text or content)
    except (OSError, ValueError) as error:
        raise ReportError(f"The certificate file {server.ca_file} cannot be read, or holds no certificate.") from error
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
            raise SendError(f"The mail server {server} does not offer encryption (STARTTLS). {_NOT_SENT}")
        client.starttls(context=context)
        client.ehlo_or_helo_if_needed()


def _log_in(client: smtplib.SMTP, server: Server) -> None:
    user, password = server.user or "", server.password or ""
    offered = client.esmtp_features.get("auth", "").upper().split()
    if not offered:
        raise SendError(f"The mail server {server} takes no login. Try without --smtp-user. {_NOT_SENT}")
    # By hand, because smtplib's login takes only ASCII, and tries a wrong password once per method until it is locked.
    if "PLAIN" in offered:
        code, reply = client.docmd("AUTH", "PLAIN " + _encoded(f"\0{user}\0{password}"))
    elif "LOGIN" in offered:
        code, reply = client.docmd("AUTH", "LOGIN")
        for answer in (user, password):
            if code == 334:
                code, reply = client.docmd(_encoded(answer))
    else:
        raise SendError(
            f"The mail server {server} takes no passwords, only {', '.join(offered)}. Write a draft instead, and send "
            f"it from your mail program. {_NOT_SENT}"
        )
    if code != 235:
        raise SendError(
            f"The mail server refused the login {user} ({_reply(code, reply)}). Check the name and the password; some "
            f"providers need an app password. {_NOT_SENT}"
        )


def _encoded(text: str) -> str:
    return base64.b64encode(text.encode(errors="surrogateescape")).decode()


def _address(client: smtplib.SMTP, sender: str, recipients: list[str], size: int) -> None:
    limit = client.esmtp_features.get("size", "")
    if limit.isdigit() and 0 < int(limit) < size:
        raise SendError(
            f"The mail is too large: it has {_size(size)}, and the server takes {_size(int(limit))}. "
            f"{_TOO_LARGE} {_NOT_SENT}"
        )
    code, reply = client.mail(sender, [f"SIZE={size}"] if client.has_extn("size") else [])
    if code != 250:
        raise _refusal(f"the sender {sender}", code, reply, size)
    answers = {recipient: client.rcpt(recipient) for recipient in recipients}
    refused = {recipient: answer for recipient, answer in answers.items() if answer[0] not in (250, 251)}
    if refused:
        lines = "".join(f"\n  {recipient} ({_reply(*answer)})" for recipient, answer in refused.items())
        raise SendError(
            f"The mail server refused {len(refused)} of {len(recipients)} recipients:{lines}\n"
            "Nothing was sent, to anyone. Mend or remove these addresses, and send again.",
            tuple(refused),
        )


def _transfer(client: smtplib.SMTP, content: bytes) -> None:
    if client.sock:  # the limit is for the whole upload, so allow for a slow line
        client.sock.settimeout(client.timeout + len(content) / 20_000)
    try:
        code, reply = client.data(content)
    except smtplib.SMTPDataError as error:
        code, reply = error.smtp_code, str(error.smtp_error).encode()
    except OSError as error:
        raise SendError(
            f"The connection broke while the mail ({_size(len(content))}) was being sent, so it may or may not have "
            "arrived. Ask a recipient before you send it again."
        ) from error
    if code != 250:
        raise _refusal("the mail", code, reply, len(content))


def _refusal(what: str, code: int, reply: bytes, size: int) -> SendError:
    said = _reply(code, reply)
    # Some providers also answer 552 to an attachment that they distrust, with a status of 5.7.
    if (code == 552 and b"5.7." not in reply) or b"5.3.4" in reply:
        return SendError(f"The mail is too large for the server at {_size(size)} ({said}). {_TOO_LARGE} {_NOT_SENT}")
    advice = " Try again later." if 400 <= code < 500 else ""
    if code == 530:
        advice = " It wants encryption or a login: see --smtp-security and --smtp-user."
    return SendError(f"The mail server refused {what} ({said}).{advice} {_NOT_SENT}")


def _explain(error: OSError, server: Server) -> str:
    ports = "Port 465 usually needs --smtp-security tls, and port 587 starttls."
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"The certificate of {server} cannot be trusted ({error.verify_message.rstrip('.')}). Check the server's "
            "name; if your organisation issues its own certificates, give its root with --smtp-ca-file."
        )
    if isinstance(error, ssl.SSLError):
        return f"No encrypted connection to {server} could be made. {ports}"
    if isinstance(error, socket.gaierror):
        return f"The mail server {server.host} was not found. Check its name and your network."
    if isinstance(error, ConnectionRefusedError):
        return f"No mail server answers at {server}. Check the name and the port."
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return f"{server} did not answer within {server.timeout:g} seconds. A firewall may be in the way. {ports}"
    if isinstance(error, smtplib.SMTPResponseException):
        return f"The mail server {server} turned the connection down ({_reply(error.smtp_code, error.smtp_error)})."
    if isinstance(error, smtplib.SMTPServerDisconnected | ConnectionError):
        return f"The mail server {server} closed the connection. {ports}"
    return f"The mail server {server} cannot be reached ({error.strerror or error})."


def _reply(code: int, text: bytes | str) -> str:
    return shortened(printable(f"{code} {text if isinstance(text, str) else text.decode(errors='replace')}"), 300)


def _size(size: int) -> str:
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} KB"
