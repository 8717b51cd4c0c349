"""`vaxloc report`, `email`, `handouts` and `templates`."""

import getpass
import os
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from vaxloc import delivery
from vaxloc.base.errors import InputError
from vaxloc.base.files import write_whole
from vaxloc.base.outputs import BRIEF, MESSAGE, REPORT, cannot_write, check_output
from vaxloc.cli.console import aligned, one_line, show, typed, warn
from vaxloc.cli.options import SolvedPlan, Templates
from vaxloc.text import listing, say, say_n, sentences

PASSWORD_VARIABLE, TOKEN_VARIABLE = "VAXLOC_SMTP_PASSWORD", "VAXLOC_SMTP_TOKEN"


def report(
    plan: SolvedPlan,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="OUT.html", help="By default, beside the workbook.")
    ] = None,
    templates: Templates = None,
    brief: Annotated[bool, typer.Option("--brief", help="Two pages for a board, as a .docx to edit.")] = False,
) -> None:
    """Write a solved workbook's report again, without solving."""
    from vaxloc.workbook.restore import restore_results

    if brief and templates:
        raise InputError(say("The brief has no templates: edit it in Word or Writer. Leave out --templates."))
    results, notes = restore_results(plan)
    beside = delivery.brief_beside if brief else delivery.report_beside
    target, renamed = (output, []) if output else beside(plan)
    inputs = delivery.inputs_of(plan, (each.settings for each in results), templates)
    check_output(target, BRIEF if brief else REPORT, inputs=inputs)
    warn([*notes, *renamed])
    if brief:
        delivery.save_brief(results, target, notes=notes)
    else:
        delivery.save_report(results, target, notes=notes, templates=templates)
    show(aligned({say("Report:"): target}))


def email(
    plan: SolvedPlan,
    to: Annotated[list[str], typer.Option(metavar="ADDRESS", help="A recipient. May be repeated.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="MESSAGE.eml", help="The draft. By default, beside the workbook."),
    ] = None,
    send: Annotated[bool, typer.Option("--send", help="Send it by SMTP. Without this, nothing is sent.")] = False,
    cc: Annotated[list[str] | None, typer.Option(metavar="ADDRESS", help="Gets a copy. May be repeated.")] = None,
    sender: Annotated[
        str | None, typer.Option("--from", metavar="ADDRESS", envvar="VAXLOC_SMTP_FROM", help="The sender.")
    ] = None,
    subject: Annotated[str | None, typer.Option(metavar="TEXT", help="By default, from the plan's title.")] = None,
    message: Annotated[str, typer.Option(metavar="TEXT", help="Your own words, above the figures.")] = "",
    no_workbook: Annotated[bool, typer.Option("--no-workbook", help="Attach only the report.")] = False,
    max_size: Annotated[
        float | None,
        typer.Option(metavar="MB", min=1, help="Files are left out until the mail is no larger. By default, 10."),
    ] = None,
    smtp_host: Annotated[
        str | None, typer.Option(metavar="HOST", envvar="VAXLOC_SMTP_HOST", help="The mail server.")
    ] = None,
    smtp_port: Annotated[
        int | None,
        typer.Option(metavar="PORT", envvar="VAXLOC_SMTP_PORT", min=1, max=65535, help="By default, by the security."),
    ] = None,
    smtp_security: Annotated[
        Literal["starttls", "tls", "none"],
        typer.Option(envvar="VAXLOC_SMTP_SECURITY", case_sensitive=False, help="How the connection is encrypted."),
    ] = "starttls",
    smtp_user: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            envvar="VAXLOC_SMTP_USER",
            help=f"The login. Its password comes from {PASSWORD_VARIABLE} or a prompt, or an OAuth token from "
            f"{TOKEN_VARIABLE}.",
        ),
    ] = None,
    smtp_ca_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", envvar="VAXLOC_SMTP_CA_FILE", help="Your organisation's own root certificate."),
    ] = None,
    templates: Templates = None,
) -> None:
    """Write a mail draft with the results, or send it."""
    from vaxloc.mail import message as mail
    from vaxloc.mail import smtp
    from vaxloc.workbook.restore import restore_results

    if send and output:
        raise InputError(say("Give either -o, for a draft, or --send."))
    if send and not smtp_host:
        raise InputError(say("--send needs the mail server: give --smtp-host, or set VAXLOC_SMTP_HOST."))
    sender = (sender or "").strip() or (smtp_user if send and smtp_user and "@" in smtp_user else None)
    if send and not sender:
        raise InputError(say("--send needs the sender's address: give --from, or set VAXLOC_SMTP_FROM."))
    results, notes = restore_results(plan)
    target, renamed = (output, []) if output else delivery.draft_beside(plan)
    if not send:
        check_output(target, MESSAGE, inputs=delivery.inputs_of(plan, (each.settings for each in results), templates))
        warn(renamed)
    workbook, told = (b"", []) if no_workbook else delivery.attached_workbook(plan, results, notes)
    warn([*notes, *told])
    letter, left_out = mail.compose(
        results,
        to=to,
        cc=cc or (),
        sender=sender,
        subject=subject,
        message=message,
        notes=notes,
        workbook=None if no_workbook else (f"{plan.stem}.xlsx", workbook),
        templates=templates,
        limit=max_size or mail.USUAL_LIMIT,
    )
    if left_out:
        warn([sentences(left_out, say("Where all servers take more, raise --max-size."))])
    if send and smtp_host:
        token = os.environ.get(TOKEN_VARIABLE, "").strip() or None
        user = smtp_user or (letter["From"].addresses[0].addr_spec if token else None)
        password = _password(user) if user and not token else None
        smtp.send(letter, smtp.Server(smtp_host, smtp_port, smtp_security, user, password, smtp_ca_file, token=token))
        recipients = [*to, *(cc or ())]
        show(say("Sent to {recipients}.", recipients=listing(recipients, len(recipients))))
    else:
        write_whole(target, mail.draft(letter))
        show(aligned({say("Draft:"): target}))
        show(say("Nothing was sent. Open the draft in your mail program, and send it from there."))


def handouts(
    plan: SolvedPlan,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FOLDER", help="By default, beside the workbook.")
    ] = None,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="By default, the first.")] = None,
    templates: Templates = None,
) -> None:
    """Write a printable page for each station and team, and one for the public."""
    from vaxloc.cli.steps import steps_shown
    from vaxloc.handouts import folder
    from vaxloc.handouts.pages import write_handouts
    from vaxloc.study.files import read_grids
    from vaxloc.study.schema import SETTINGS, STATIONS
    from vaxloc.study.sheets import is_input_sheet
    from vaxloc.workbook.restore import restore_results

    results, stale = restore_results(plan)
    grids = read_grids(plan, lambda name: is_input_sheet(name, (SETTINGS, STATIONS)))
    target = output or folder.beside(plan)
    with steps_shown() as watch:
        try:
            summary, notes = write_handouts(
                results, grids, target, scenario=scenario, stale=stale, templates=templates, watch=watch
            )
        except OSError as fault:
            raise cannot_write(fault.filename or target, fault) from None
    warn(notes)
    show(one_line(summary) + "\n")
    show(aligned({say("Start here:"): target / folder.INDEX, say("For the public:"): target / folder.PUBLIC}))


def _password(user: str) -> str:
    if password := os.environ.get(PASSWORD_VARIABLE):
        return password
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(
            say("There is no terminal to ask for the password of {user}. Set VAXLOC_SMTP_PASSWORD.", user=user)
        )
    return getpass.getpass(say("Password for {user}:", user=user) + " ")


def templates(folder: Annotated[Path, typer.Argument(metavar="FOLDER", file_okay=False)]) -> None:
    """Copy the templates of the report, the mail and the handouts, to adapt them."""
    from vaxloc.report.html import copy_templates

    copied = copy_templates(folder)
    advice = say("Edit those you want, delete the rest, and add --templates {folder}", folder=typed(folder))
    show(sentences(say_n("Copied {n} template.", "Copied {n} templates.", len(copied)), advice))
