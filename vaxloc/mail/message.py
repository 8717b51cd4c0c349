"""The report as a mail: a short body that every mail program can show, with the full report attached."""

from __future__ import annotations

import re
from collections.abc import Sequence
from email import policy
from email.header import Header
from email.message import EmailMessage
from pathlib import Path
from typing import NamedTuple

from vaxloc.base.errors import ReportError
from vaxloc.mail.addresses import parse_addresses
from vaxloc.mail.timeline_picture import timeline_png
from vaxloc.maps.picture import draw_png
from vaxloc.pages.templating import render
from vaxloc.report.content import Report
from vaxloc.report.html import render_page
from vaxloc.results.numbers import count, people
from vaxloc.results.result import Result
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
        raise ReportError("A mail has one sender. Give one address to send it from.")
    report = Report(results, notes)
    shown = report.mapped[0] if report.mapped else None
    pictures = {"map": draw_png(report.atlas, shown.scene)} if report.atlas and shown and shown.scene else {}
    calendar = report.lead.calendar if report.lead else None
    charts = {f"weeks-{number}": chart for number, chart in enumerate(calendar.charts if calendar else (), 1)}
    pictures |= {name: timeline_png(chart) for name, chart in charts.items()}
    stem = _file_stem(workbook[0].rpartition(".")[0] if workbook else report.title)
    files = [("report", f"{stem}.html", render_page(report, templates).encode())]
    files += [("workbook", f"{stem}.xlsx", workbook[1])] if workbook else []

    for kept in reversed(range(len(files) + 1)):
        mail = EmailMessage(POLICY)
        for header in filter(parties.get, parties):
            mail[header] = parties[header]
        _set_subject(mail, subject or _subject(report))
        names = {kind: name for kind, name, _ in files[:kept]}
        too_large = " and ".join(f"the {kind} ({len(content) / 1e6:.1f} MB)" for kind, _, content in files[kept:])
        values = {
            "report": report,
            "message": message,
            "map_chapter": shown,
            "map_address": f"cid:map@{_DOMAIN}",
            "timelines": [(chart, f"cid:{name}@{_DOMAIN}") for name, chart in charts.items()],
            "report_file": names.get("report", ""),
            "workbook_file": names.get("workbook", ""),
            "too_large": too_large,
        }
        _fill(mail, values, pictures, files[:kept], templates)
        if len(mail.as_bytes(policy=POLICY)) <= limit * 1e6:
            break
    told = f"The mail goes without {too_large}, to stay under {limit:g} MB. Share what is missing by a shared drive."
    return Mail(mail, told if too_large else "")


def _fill(
    mail: EmailMessage,
    values: dict[str, object],
    pictures: dict[str, bytes],
    files: Sequence[tuple[str, str, bytes]],
    templates: Path | None,
) -> None:
    mail.set_content(render("mail/body.txt", templates, **values), cte="quoted-printable")
    html = render("mail/body.html", templates, **values)
    mail.add_alternative(html, subtype="html", cte="quoted-printable")
    page = list(mail.iter_parts())[-1]
    for name, picture in pictures.items():
        if (address := f"{name}@{_DOMAIN}") in html:
            page.add_related(picture, "image", "png", cid=f"<{address}>", filename=f"{name}.png", disposition="inline")
    for kind, name, content in files:
        if kind == "report":
            mail.add_attachment(content, "text", "html", filename=name, params={"charset": "utf-8"})
        else:
            mail.add_attachment(content, "application", _XLSX, filename=name)


def draft(message: EmailMessage) -> bytes:
    """An .eml file, marked so that a mail program opens it for sending and not for reading."""
    return b"X-Unsent: 1\r\n" + message.as_bytes(policy=POLICY)


def _subject(report: Report) -> str:
    first = report.chapters[0]
    if report.several:
        gist = f"{len(report.chapters)} scenarios compared"
    elif first.calendar:
        gist = first.calendar.gist
    elif first.result.has_plan:
        gist = f"{count(first.figures.stations, 'station')}, {report.staff.counted(first.figures.physicians)}"
        gist += f", {people(first.figures.unserved)} left out" * bool(first.figures.unserved)
    else:
        gist = "no plan"
    return f"{shortened(report.title, 120)} – {gist}"


def _set_subject(mail: EmailMessage, text: str) -> None:
    # Encoded here and stored as it is. Assigned in the usual way, text such as =?utf-8?q?...?= would be decoded first.
    text = shortened(printable(text), 300)
    charset = "us-ascii" if text.isascii() and "=?" not in text else "utf-8"
    mail.set_raw("Subject", Header(text, charset, header_name="Subject").encode())


def _file_stem(name: str) -> str:
    """Safe to save on any system."""
    return " ".join(re.sub(r'[\\/:*?"<>|=;]', " ", printable(name)).split())[:60].strip(". ") or "plan"
