"""A mail server's refusals and a connection's faults, in words that say what to do."""

from __future__ import annotations

import re
import smtplib
import socket
import ssl
from pathlib import Path

from vaxloc.base.errors import SendError
from vaxloc.text import Message, listing, say, say_n, sentences
from vaxloc.text.formats import decimal
from vaxloc.text.tidying import printable, shortened

TOO_LARGE = Message("Leave out the workbook with --no-workbook, or put the files on a shared drive.")
DRAFT = Message("Leave out --send, and send the draft from your mail program.")
OR_TOKEN = Message("Or ask your IT department for an OAuth access token, and put it in VAXLOC_SMTP_TOKEN.")
_ASK = Message("If the reply does not say what to change, show it to your IT department.")
# OpenSSL's reasons to distrust a certificate.
_OUT_OF_DATE, _OTHER_NAME = (9, 10), (62, 64)

# What servers say: their words, and the status codes of RFC 3463 and of Exchange.
_TOO_MANY = re.compile(r"too many (recipients|rcpt)|\b[45]\.5\.3\b")
_TOO_LARGE = re.compile(r"\b5\.(3\.4|2\.3)\b|(message|mail) (file )?(is )?too (big|large)|size (limit )?exceed")
_NO_LOGIN = re.compile(r"\b5\.7\.57\b|not logged in|authentication (is )?required|not authenticated")
_NO_RELAY = re.compile(
    r"\b5\.7\.(54|64)\b|relay(ing)? (access |is )?(denied|not |prohibited)|(to|not) relay\b|rcpthosts"
    r"|\.7\.1 .*(recipient address|client host) rejected: access denied"
)
_SENDER = re.compile(r"\b([45]\.1\.[78]|5\.7\.60|5\.2\.252)\b|sender (address|verify|denied|rejected)|send ?as\b")
_COMPUTER = re.compile(r"client host|helo command|reverse (dns|hostname)|(block|black) ?list|spamhaus")
_FOR_NOW = re.compile(r"gr[ae]y ?list|try (again )?later|in progress|temporar")
_MAILBOX = re.compile(
    r"\b5\.(1\.\d+|2\.[12]|4\.1)\b|domain not found|(user|recipient) unknown|(unknown|no such) (user|recipient)"
    r"|mailbox (is )?full|fully-qualified address"
)


def not_sent(*why: object) -> SendError:
    """`why` are whole sentences."""
    return SendError(sentences(*why, say("Nothing was sent.")))


def refusal(code: int, reply: bytes, size: int, sender: str = "") -> SendError:
    """Of the sender, if one is given, or else of the mail."""
    said = quoted_reply(code, reply)
    if is_too_large(code, reply):
        why = say("The mail is too large for the server at {size} ({reply}).", size=size_text(size), reply=said)
        return not_sent(why, TOO_LARGE)
    if sender:
        why = say("The mail server refused the sender {sender} ({reply}).", sender=sender, reply=said)
    else:
        why = say("The mail server refused the mail ({reply}).", reply=said)
    return not_sent(why, advice_on(code, reply) or _ASK)


def recipients_refused(refused: dict[str, tuple[int, bytes]], total: int) -> SendError:
    heading = say_n(
        "The mail server refused {refused} of {n} recipient:",
        "The mail server refused {refused} of {n} recipients:",
        total,
        refused=len(refused),
    )
    lines = [f"  {recipient} ({quoted_reply(*answer)})" for recipient, answer in refused.items()]
    wrong = [recipient for recipient, answer in refused.items() if _is_wrong_address(*answer)]
    advice = [advice_on(*answer) or _ASK for recipient, answer in refused.items() if recipient not in wrong]
    if len(wrong) == len(refused):
        advice = [
            say_n(
                "Fix or remove this address, and send again.",
                "Fix or remove these addresses, and send again.",
                len(wrong),
            )
        ]
    elif wrong:
        advice.append(say("Fix or remove {addresses}, and send again.", addresses=listing(wrong, len(wrong))))
    ending = sentences(say("Nothing was sent, to anyone."), *dict.fromkeys(map(str, advice)))
    return SendError("\n".join([heading, *lines, ending]), tuple(refused))


def is_too_large(code: int, reply: bytes) -> bool:
    text = _words(reply)
    # 552 is also the answer to too many recipients, a full mailbox, or an attachment that the server distrusts.
    is_other = _TOO_MANY.search(text) or _MAILBOX.search(text) or _status(text).startswith("5.7.")
    return bool(_TOO_LARGE.search(text)) or (code == 552 and not is_other)


def _is_wrong_address(code: int, reply: bytes) -> bool:
    """Servers put off other refusals until a recipient is named, so an address is blamed only on evidence."""
    text = _words(reply)
    if _lasting_cause(code, text) or (code < 500 and _FOR_NOW.search(text)):
        return False
    return bool(_MAILBOX.search(text)) or (code in (501, 550, 551, 553) and _status(text) in ("", "5.5.0"))


def advice_on(code: int, reply: bytes) -> str:
    """For a refusal that is not about what was just said, be it an address or a password."""
    if advice := _lasting_cause(code, _words(reply)):
        return advice
    return say("The server calls this temporary. Try again later.") if 400 <= code < 500 else ""


def _lasting_cause(code: int, text: str) -> str:
    """The words count before the code: Postfix calls some refusals temporary that never end."""
    status = _status(text)
    if _TOO_MANY.search(text):
        return say("The server takes fewer recipients in one mail. Send it to a few at a time.")
    if code < 500 and _FOR_NOW.search(text):
        return ""
    if status == "5.7.139" and "smtpclientauthentication is disabled" in text:  # not for the catalogue
        why = say("Sending by SMTP is switched off for this mailbox, which only its administrators can change.")
        return sentences(why, DRAFT)
    # Google's 5.7.30 is about DKIM.
    if "basic auth" in text or (status == "5.7.30" and "dkim" not in text):
        return sentences(say("Microsoft 365 no longer takes passwords here, however right they are."), DRAFT, OR_TOKEN)
    if code == 530 or _NO_LOGIN.search(text):
        return say("It wants encryption or a login: see --smtp-security and --smtp-user.")
    if _NO_RELAY.search(text):
        return say(
            "The server passes on mail only for those it knows. Log in with --smtp-user. If you did, ask your IT "
            "department which server to use."
        )
    if _SENDER.search(text):
        return say("The server does not accept the sender. Check --from: it usually has to be your login's address.")
    if _COMPUTER.search(text):
        return say("The server does not accept this computer. Log in with --smtp-user, or ask your IT department.")
    return ""


def _words(reply: bytes) -> str:
    """Without the addresses that it quotes, which may hold any word."""
    return re.sub(r"\S+@\S+", "", reply.decode(errors="replace").lower())


def _status(text: str) -> str:
    return found[0] if (found := re.search(r"(?<![\d.])[45]\.\d+\.\d+\b", text)) else ""


def as_bytes(reply: bytes | str) -> bytes:
    return reply if isinstance(reply, bytes) else reply.encode()


def explain(error: OSError, server: str, timeout: float, ca_file: Path | None) -> str:
    """Why the connection failed, and what to try."""
    ports = say("Port 465 usually needs --smtp-security tls, and port 587 starttls.")
    if isinstance(error, ssl.SSLCertVerificationError):
        fault = error.verify_message.rstrip(".")
        why = say("The certificate of {server} cannot be trusted ({error}).", server=server, error=fault)
        return sentences(why, _certificate_advice(error.verify_code, ca_file))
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


def _certificate_advice(code: int, ca_file: Path | None) -> str:
    if code in _OTHER_NAME:
        return say("Check the server's name: --smtp-host must be the one on its certificate.")
    if code in _OUT_OF_DATE:
        return say("Check this computer's date. If it is right, tell your IT department.")
    if ca_file:
        return say("{path} does not vouch for it. Ask your IT department for the right root.", path=ca_file)
    return say("If your organisation issues its own certificates, give its root with --smtp-ca-file.")


def quoted_reply(code: int, text: bytes) -> str:
    return shortened(printable(f"{code} {text.decode(errors='replace')}"), 300)


def size_text(size: int) -> str:
    return say("{size} MB", size=decimal(size / 1e6, 1)) if size >= 1e6 else say("{size:whole} KB", size=size / 1e3)
