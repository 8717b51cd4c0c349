"""The report as a mail: a short body that every mail program can show, with the full report attached."""

from __future__ import annotations

import re
from collections.abc import Sequence
from email import policy
from email.header import Header
from email.message import EmailMessage
from pathlib import Path
from typing import Literal, NamedTuple

from vaxloc.base.errors import ReportError
from vaxloc.mail.addresses import header_text, parse_addresses
from vaxloc.mail.timeline_picture import timeline_png
from vaxloc.maps.picture import draw_png
from vaxloc.pages.templating import render
from vaxloc.report.content import Report
from vaxloc.report.html import render_page
from vaxloc.results.result import Result, speaking_of
from vaxloc.text import listing, say
from vaxloc.text.tidying import printable, shortened

# Lines end in CRLF and hold only ASCII, which any server passes and Outlook needs in a file.
POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")
_DOMAIN = "vaxloc.invalid"  # of the pictures' IDs
_XLSX = "vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# In MB as sent, a third more than the files. Exchange Server comes set to 10, and many gateways are left at that.
USUAL_LIMIT = 10.0


class Mail(NamedTuple):
    message: EmailMessage
    left_out: str  # what to tell the sender of files that would have made it too large


class _Attachment(NamedTuple):
    kind: Literal["report", "workbook"]
    name: str
    content: bytes


def compose(
    results: Sequence[Result],
    *,
    to: Sequence[str] = (),
    cc: Sequence[str] = (),
    sender: str | None = None,
    subject: str | None = None,
    message: str = "",
    notes: Sequence[str] = (),
    workbook: tuple[str, bytes] | None = None,
    templates: Path | None = None,
    limit: float = USUAL_LIMIT,
) -> Mail:
    """Builds the mail and sends nothing. `workbook` is the name and content of an .xlsx file to attach."""
    parties = {"From": parse_addresses([sender or ""]), "To": parse_addresses(to), "Cc": parse_addresses(cc)}
    if len(parties["From"]) > 1:
        raise ReportError(say("A mail has one sender. Give one address to send it from."))
    with speaking_of(results):
        report = Report(results, notes)
        values, pictures = _contents(report)
        stem = _file_stem(workbook[0].rpartition(".")[0] if workbook else report.title)
        files = [_Attachment("report", f"{stem}.html", render_page(report, templates).encode())]
        if workbook:
            files.append(_Attachment("workbook", f"{stem}.xlsx", workbook[1]))
        for kept in reversed(range(len(files) + 1)):
            mail = EmailMessage(POLICY)
            for header in filter(parties.get, parties):
                mail.set_raw(header, header_text(parties[header]))
            _set_subject(mail, subject or f"{shortened(report.title, 120)} – {report.headline.gist}")
            names = {f"{kind}_file": name for kind, name, _ in files[:kept]}
            too_large = listing(map(_with_size, files[kept:]))
            _fill(
                mail, {**values, **names, "message": message, "too_large": too_large}, pictures, files[:kept], templates
            )
            if len(mail.as_bytes(policy=POLICY)) <= limit * 1e6:
                break
    if not too_large:
        return Mail(mail, "")
    told = say(
        "The mail goes without {files}, to stay under {limit} MB. Share what is missing by a shared drive.",
        files=too_large,
        limit=limit,
    )
    return Mail(mail, told)


def _contents(report: Report) -> tuple[dict[str, object], dict[str, bytes]]:
    """The templates' values, and the pictures that they can show."""
    shown = report.mapped[0] if report.mapped else None
    pictures = {"map": draw_png(report.atlas, shown.scene)} if report.atlas and shown and shown.scene else {}
    timelines = []
    for number, chart in enumerate(report.lead.calendar.charts if report.lead.calendar else (), 1):
        pictures[f"weeks-{number}"] = timeline_png(chart)
        timelines.append((chart, f"cid:weeks-{number}@{_DOMAIN}"))
    values = {"report": report, "map_chapter": shown, "map_address": f"cid:map@{_DOMAIN}", "timelines": timelines}
    return {**values, "report_file": "", "workbook_file": ""}, pictures


def _with_size(file: _Attachment) -> str:
    if file.kind == "report":
        return say("the report ({size:measure} MB)", size=len(file.content) / 1e6)
    return say("the workbook ({size:measure} MB)", size=len(file.content) / 1e6)


def _fill(
    mail: EmailMessage,
    values: dict[str, object],
    pictures: dict[str, bytes],
    files: Sequence[_Attachment],
    templates: Path | None,
) -> None:
    mail.set_content(render("mail/body.txt", templates, **values), cte="quoted-printable")
    html = render("mail/body.html", templates, **values)
    mail.add_alternative(html, subtype="html", cte="quoted-printable")
    page = list(mail.iter_parts())[-1]
    for name, picture in pictures.items():
        if (address := f"{name}@{_DOMAIN}") in html:
            page.add_related(picture, "image", "png", cid=f"<{address}>", filename=f"{name}.png", disposition="inline")
    if page.is_multipart():
        page.set_param("type", "text/html")  # RFC 2387
    for kind, name, content in files:
        if kind == "report":
            mail.add_attachment(content, "text", "html", filename=name, params={"charset": "utf-8"})
        else:
            mail.add_attachment(content, "application", _XLSX, filename=name)


def draft(message: EmailMessage) -> bytes:
    """An .eml file, marked so that a mail program opens it for sending and not for reading."""
    return b"X-Unsent: 1\r\nX-Mailer: vaxloc\r\n" + message.as_bytes(policy=POLICY)


def _set_subject(mail: EmailMessage, text: str) -> None:
    # Encoded here and stored as it is. Assigned in the usual way, text such as =?utf-8?q?...?= would be decoded first.
    text = shortened(printable(text), 300)
    charset = "us-ascii" if text.isascii() and "=?" not in text else "utf-8"
    mail.set_raw("Subject", Header(text, charset, header_name="Subject").encode())


def _file_stem(name: str) -> str:
    """Safe to save on any system."""
    return " ".join(re.sub(r'[\\/:*?"<>|=;]', " ", printable(name)).split())[:60].strip(". ") or "plan"
