"""A mail server's refusals and a connection's faults, in words that say what to do."""

from __future__ import annotations

import re
import smtplib
import socket
import ssl

from vaxloc.base.errors import SendError
from vaxloc.text import Message, say, sentences
from vaxloc.text.formats import decimal
from vaxloc.text.tidying import printable, shortened

TOO_LARGE = Message("Leave out the workbook with --no-workbook, or put the files on a shared drive.")
DRAFT = Message("Leave out --send, and send the draft from your mail program.")
OR_TOKEN = Message("Or ask your IT department for an OAuth access token, and put it in VAXLOC_SMTP_TOKEN.")


def not_sent(*why: object) -> SendError:
    """`why` are whole sentences."""
    return SendError(sentences(*why, say("Nothing was sent.")))


def refusal(code: int, reply: bytes, size: int, sender: str = "") -> SendError:
    """Of the sender, if one is given, or else of the mail."""
    said = quoted_reply(code, reply)
    # Some providers also answer 552 to an attachment that they distrust, with a status of 5.7.
    if (code == 552 and b"5.7." not in reply) or b"5.3.4" in reply:
        why = say("The mail is too large for the server at {size} ({reply}).", size=size_text(size), reply=said)
        return not_sent(why, TOO_LARGE)
    if sender:
        why = say("The mail server refused the sender {sender} ({reply}).", sender=sender, reply=said)
    else:
        why = say("The mail server refused the mail ({reply}).", reply=said)
    return not_sent(why, advice_on(code, reply))


def advice_on(code: int, reply: bytes) -> str:
    """For a refusal that is not about what was just said, be it an address or a password."""
    text = reply.decode(errors="replace").lower()
    status = found[0] if (found := re.search(r"\b[45]\.\d+\.\d+\b", text)) else ""
    if code == 452 and ("too many" in text or status == "4.5.3"):
        return say("The server takes fewer recipients in one mail. Send it to a few at a time.")
    if 400 <= code < 500:
        return say("The server calls this temporary, so nothing needs fixing. Try again later.")
    if status == "5.7.139" and "smtpclientauthentication is disabled" in text:  # not for the catalogue
        why = say("Sending by SMTP is switched off for this mailbox, which only its administrators can change.")
        return sentences(why, DRAFT)
    # Google's 5.7.30 is about DKIM.
    if "basic auth" in text or (status == "5.7.30" and "dkim" not in text):
        return sentences(say("Microsoft 365 no longer takes passwords here, however right they are."), DRAFT, OR_TOKEN)
    if code == 530 or status == "5.7.57":
        return say("It wants encryption or a login: see --smtp-security and --smtp-user.")
    return ""


def as_bytes(reply: bytes | str) -> bytes:
    return reply if isinstance(reply, bytes) else reply.encode()


def explain(error: OSError, server: str, timeout: float) -> str:
    """Why the connection failed, and what to try."""
    ports = say("Port 465 usually needs --smtp-security tls, and port 587 starttls.")
    if isinstance(error, ssl.SSLCertVerificationError):
        return say(
            "The certificate of {server} cannot be trusted ({error}). Check the server's name; if your organisation "
            "issues its own certificates, give its root with --smtp-ca-file.",
            server=server,
            error=error.verify_message.rstrip("."),
        )
    if isinstance(error, ssl.SSLError):
        return sentences(say("No encrypted connection to {server} could be made.", server=server), ports)
    if isinstance(error, socket.gaierror):
        host = server.rpartition(":")[0]
        return say("The mail server {server} was not found. Check its name and your network.", server=host)
    if isinstance(error, ConnectionRefusedError):
        return say("No mail server answers at {server}. Check the name and the port.", server=server)
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        why = say("{server} did not answer within {seconds} s.", server=server, seconds=timeout)
        return sentences(why, say("A firewall may be in the way."), ports)
    if isinstance(error, smtplib.SMTPResponseException):
        answer = error.smtp_code, as_bytes(error.smtp_error)
        why = say(
            "The mail server {server} refused the connection ({reply}).", server=server, reply=quoted_reply(*answer)
        )
        return sentences(why, advice_on(*answer))
    if isinstance(error, smtplib.SMTPServerDisconnected | ConnectionError):
        return sentences(say("The mail server {server} closed the connection.", server=server), ports)
    return say("The mail server {server} cannot be reached ({error}).", server=server, error=error.strerror or error)


def quoted_reply(code: int, text: bytes) -> str:
    return shortened(printable(f"{code} {text.decode(errors='replace')}"), 300)


def size_text(size: int) -> str:
    return say("{size} MB", size=decimal(size / 1e6, 1)) if size >= 1e6 else say("{size:whole} KB", size=size / 1e3)
