import email
import email.policy
import random
import re
from email.header import decode_header, make_header
from email.utils import getaddresses

import pytest

from tests.mail.people import address_lists, typed
from tests.report.samples import MARKUP, awkward, bare, full, several
from tests.results.made import impossible, made
from vaxloc.base.errors import ReportError
from vaxloc.mail.addresses import parse_addresses
from vaxloc.mail.message import compose, draft
from vaxloc.report.html import render_report


def opened(results, **rest):
    return email.message_from_bytes(draft(compose(results, **rest).message), policy=email.policy.default)


def test_a_draft_has_text_page_map_report_and_workbook():
    mail = opened([full()], to=["a@example.org"], message="Grüße\nAnna", workbook=("Plän.xlsx", b"book"))
    assert (mail["X-Unsent"], mail["To"], mail["From"]) == ("1", "a@example.org", None)
    assert mail["Subject"] == "Test county – 2 stations, 5 physicians"
    kinds = [part.get_content_subtype() for part in mail.walk()]
    assert kinds[:-1] == ["mixed", "alternative", "plain", "related", "html", "png", "html"]
    page, book = mail.iter_attachments()
    assert (page.get_filename(), page.get_content()) == ("Plän.html", render_report([full()]))
    assert (book.get_filename(), book.get_content()) == ("Plän.xlsx", b"book")
    for body in (mail.get_body(("plain",)), mail.get_body(("html",))):
        assert all(part in body.get_content() for part in ("Grüße", "2 stations with 5 physicians", "Dune is far."))


def test_the_body_uses_only_what_mail_programs_show():
    mail = opened(several())
    body = mail.get_body(("html",)).get_content()
    assert not re.search(r"<svg|<style|<script|data:|https?:|display:\s*(flex|grid)|class=", body)
    (image,) = re.findall(r"<img[^>]*>", body)
    picture = next(part for part in mail.walk() if part.get_content_type() == "image/png")
    assert f'src="cid:{picture["Content-ID"].strip("<>")}"' in image
    assert 'width="600" alt="Map of 2 open stations' in image


def test_the_file_is_ascii_with_short_crlf_lines():
    content = draft(compose(awkward("Ü" * 400), to=["Jörg Ü <j@bücher.example>"]).message)
    assert content.isascii()
    assert b"\n" not in content.replace(b"\r\n", b"")
    assert max(map(len, content.splitlines())) < 200


def test_the_body_stays_under_80_kb_however_much_there_is_to_say():
    warnings = tuple(f"{n} " + "ü&" * 900 for n in range(100))
    results = [made(name=f"{n} " + "ü&" * 90, warnings=warnings) for n in range(26)]
    assert len(compose(results).message.get_body(("html",)).as_bytes()) < 80_000


@pytest.mark.parametrize("results", [[bare()], [impossible()], [made([])]])
def test_without_a_map_there_is_no_picture(results):
    mail = opened(results)
    assert "<img" not in mail.get_body(("html",)).get_content()
    assert "image/png" not in [part.get_content_type() for part in mail.walk()]


@pytest.mark.parametrize(
    "title", ["Plan\r\nBcc: x@example.org", "=?utf-8?q?a=0ABcc:_x@example.org?=", MARKUP, "計画 " * 20]
)
def test_planners_text_stays_text_in_headers_and_body(title):
    mail = opened([made(settings={"title": title})], message=MARKUP)
    assert mail["Subject"] == " ".join(title.split()) + " – 2 stations, 5 physicians"
    assert set(mail) == {"X-Unsent", "X-Mailer", "Subject", "MIME-Version", "Content-Type"}
    assert "<img src=x" not in mail.get_body(("html",)).get_content()
    assert re.fullmatch(r'[^\\/:*?"<>|\r\n]+\.html', next(mail.iter_attachments()).get_filename())


def test_the_mail_templates_can_be_replaced(tmp_path):
    (tmp_path / "mail").mkdir()
    (tmp_path / "mail/body.html").write_text("<p>Re: {{ report.title }}</p>")
    mail = opened([made()], templates=tmp_path)
    assert mail.get_body(("html",)).get_content().strip() == "<p>Re: Test county</p>"
    assert "image/png" not in [part.get_content_type() for part in mail.walk()]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("a@example.org; b@example.org,A@example.org;", ["a@example.org", "b@example.org"]),
        ("Meier, Anna <a@example.org>; Bo <b@example.org>", ['"Meier, Anna" <a@example.org>', "Bo <b@example.org>"]),
        ("a@example.org, \"O'Neil; B\" <o'n+x@example.org>", ["a@example.org", "\"O'Neil; B\" <o'n+x@example.org>"]),
        ("amt@bücher.example", ["amt@xn--bcher-kva.example"]),
    ],
)
def test_addresses_as_people_paste_them(text, found):
    assert list(map(str, parse_addresses([text]))) == found


@pytest.mark.parametrize(
    "text",
    [
        "anna",
        "anna@",
        "anna@example",
        "anna@example,org",
        "anna meier@example.org",
        "a..b@example.org",
        "a@b@example.org",
        "a@example.orgb@example.org",
        "anna, Bo <b@example.org>",
        "jörg@example.org",
        "a@straße.example",
        "a@example.org\nBcc: b@example.org",
        "A\nB <a@example.org>",
    ],
)
def test_a_doubtful_address_is_refused_and_never_mended(text):
    with pytest.raises(ReportError):
        parse_addresses([text])


@pytest.mark.parametrize(
    ("megabytes", "limit", "files"), [(6, 10, ["plan.html", "plan.xlsx"]), (7.5, 10, ["plan.html"]), (1, 0.05, [])]
)
def test_files_are_left_out_until_a_gateway_takes_the_mail_and_both_sides_are_told(megabytes, limit, files):
    workbook = "plan.xlsx", random.Random(1).randbytes(int(megabytes * 1e6))
    mail, left_out = compose([full()], workbook=workbook, limit=limit)
    assert [part.get_filename() for part in mail.iter_attachments()] == files
    assert not files or len(draft(mail)) <= limit * 1e6
    assert (f"the workbook ({megabytes:.1f} MB)" in left_out) == (len(files) < 2)
    for body in (mail.get_body((kind,)).get_content() for kind in ("plain", "html")):
        assert ("Too large to attach" in body) == (len(files) < 2)
        assert [name for name in ("plan.html", "plan.xlsx") if name in body] == files


def test_the_headers_name_every_recipient_to_the_old_parser_and_the_new():
    people = [(name, f"{n}.{address}") for n, each in enumerate(address_lists(60)) for name, address in each]
    parties = {"From": people[:1], "To": people[1:200], "Cc": people[200:]}
    to, cc, (sender,) = (typed(parties[header]) for header in ("To", "Cc", "From"))
    content = draft(compose([bare()], to=to, cc=cc, sender=sender).message)
    new, old = email.message_from_bytes(content, policy=email.policy.default), email.message_from_bytes(content)
    for header, wanted in parties.items():
        assert [each.addr_spec for each in new[header].addresses] == [address for _, address in wanted]
        found = getaddresses([old[header].replace("\r\n", "")])
        assert [(str(make_header(decode_header(name))), address) for name, address in found] == wanted


@pytest.mark.parametrize("letter", "a\\ü")
def test_no_name_makes_a_line_that_a_server_would_break(letter):
    content = draft(compose([bare()], to=[f"{letter * 2000} <a@example.org>"]).message)
    assert max(map(len, content.splitlines())) < 998


def test_the_page_with_its_pictures_says_what_its_root_is():
    (related,) = (part for part in opened([full()]).walk() if part.get_content_subtype() == "related")
    assert related.get_param("type") == next(related.iter_parts()).get_content_type() == "text/html"
