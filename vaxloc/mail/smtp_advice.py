"""A mail server's refusals and a connection's faults, in words that say what to do."""

from __future__ import annotations

import re
import smtplib
import socket
import ssl

from vaxloc.base.errors import SendError
from vaxloc.text.tidying import printable, shortened

NOT_SENT = "Nothing was sent."
TOO_LARGE = "Leave out the workbook with --no-workbook, or put the files on a shared drive."
DRAFT = "Leave out --send, and send the draft from your mail program."
WITHOUT_PASSWORD = f"{DRAFT} Or ask your IT department for an OAuth access token, and put it in VAXLOC_SMTP_TOKEN."
CHECK_TOKEN = "Tokens last about an hour: get a new one, for this mailbox and with the right to send by SMTP."


def refusal(what: str, code: int, reply: bytes, size: int) -> SendError:
    said = quoted_reply(code, reply)
    # Some providers also answer 552 to an attachment that they distrust, with a status of 5.7.
    if (code == 552 and b"5.7." not in reply) or b"5.3.4" in reply:
        return SendError(f"The mail is too large for the server at {size_text(size)} ({said}). {TOO_LARGE} {NOT_SENT}")
    return SendError(
        " ".join(filter(None, [f"The mail server refused {what} ({said}).", advice_on(code, reply), NOT_SENT]))
    )


def advice_on(code: int, reply: bytes) -> str:
    """For a refusal that is not about what was just said, be it an address or a password."""
    text = reply.decode(errors="replace").lower()
    status = found[0] if (found := re.search(r"\b[45]\.\d+\.\d+\b", text)) else ""
    if code == 452 and ("too many" in text or status == "4.5.3"):
        return "The server takes fewer recipients in one mail. Send it to a few at a time."
    if 400 <= code < 500:
        return "The server calls this temporary, so nothing needs mending. Try again later."
    if status == "5.7.139" and "smtpclientauthentication is disabled" in text:
        return f"Sending by SMTP is switched off for this mailbox, which only its administrators can change. {DRAFT}"
    # Google's 5.7.30 is about DKIM.
    if "basic auth" in text or (status == "5.7.30" and "dkim" not in text):
        return f"Microsoft 365 no longer takes passwords here, however right they are. {WITHOUT_PASSWORD}"
    if code == 530 or status == "5.7.57":
        return "It wants encryption or a login: see --smtp-security and --smtp-user."
    return ""


def as_bytes(reply: bytes | str) -> bytes:
    return reply if isinstance(reply, bytes) else reply.encode()


def explain(error: OSError, server: str, timeout: float) -> str:
    ports = "Port 465 usually needs --smtp-security tls, and port 587 starttls."
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"The certificate of {server} cannot be trusted ({error.verify_message.rstrip('.')}). Check the server's "
            "name; if your organisation issues its own certificates, give its root with --smtp-ca-file."
        )
    if isinstance(error, ssl.SSLError):
        return f"No encrypted connection to {server} could be made. {ports}"
    if isinstance(error, socket.gaierror):
        return f"The mail server {server.rpartition(':')[0]} was not found. Check its name and your network."
    if isinstance(error, ConnectionRefusedError):
        return f"No mail server answers at {server}. Check the name and the port."
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return f"{server} did not answer within {timeout:g} seconds. A firewall may be in the way. {ports}"
    if isinstance(error, smtplib.SMTPResponseException):
        answer = error.smtp_code, as_bytes(error.smtp_error)
        said = f"The mail server {server} turned the connection down ({quoted_reply(*answer)})."
        return f"{said} {advice_on(*answer)}".strip()
    if isinstance(error, smtplib.SMTPServerDisconnected | ConnectionError):
        return f"The mail server {server} closed the connection. {ports}"
    return f"The mail server {server} cannot be reached ({error.strerror or error})."


def quoted_reply(code: int, text: bytes) -> str:
    return shortened(printable(f"{code} {text.decode(errors='replace')}"), 300)


def size_text(size: int) -> str:
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} KB"
