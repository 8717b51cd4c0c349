"""Against a real SMTP server on loopback, with a certificate authority made for the test."""

import base64
import datetime
import email
import email.policy
import socket
import ssl
from contextlib import ExitStack
from dataclasses import replace

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from tests.mail.people import address_lists, typed
from tests.report.samples import bare, full
from vaxloc.base.errors import ReportError, SendError
from vaxloc.mail.message import compose
from vaxloc.mail.smtp import Server, send

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")

HOST, PASSWORD = "127.0.0.1", "gehéim €"


class Office:
    def __init__(self):
        self.received, self.logins, self.verdict = [], [], "250 OK"
        self.token = self.refusal = self.on_recipient = None
        self.replies = {}

    async def auth_XOAUTH2(self, server, arguments):
        given = base64.b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        self.logins.append("XOAUTH2")
        if given == f"user=planner\1auth=Bearer {self.token}\1\1".encode():
            return AuthResult(success=True)
        await server.challenge_auth('{"status":"401"}')
        return AuthResult(success=False, handled=False)

    def check_login(self, server, session, envelope, mechanism, given):
        self.logins.append(mechanism)
        if self.refusal:
            return AuthResult(success=False, handled=False, message=self.refusal)
        return AuthResult(success=(given.login, given.password) == (b"planner", PASSWORD.encode()), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.on_recipient:
            return self.on_recipient
        if address in self.replies:
            return self.replies[address]
        if address.startswith("gone"):
            return "550 5.1.1 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.verdict is None:
            server.transport.abort()
        elif self.verdict.startswith("250"):
            self.received.append(envelope)
        return self.verdict or "421 Gone"


@pytest.fixture(scope="module")
def authority():
    return trustme.CA()


@pytest.fixture(scope="module")
def mail():
    people = {"to": ["Jörg <to@example.org>"], "cc": ["cc@example.org"], "sender": "me@example.org"}
    return compose([full()], **people, message=".\n.hidden?", workbook=("plan.xlsx", bytes(range(256)))).message


@pytest.fixture
def office():
    return Office()


@pytest.fixture
def start(authority, office, tmp_path):
    """Starts a server, and gives the settings that reach it."""
    with ExitStack() as running:

        def start(security="starttls", certified=HOST, authority=authority, not_after=None, **options):
            context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            authority.issue_cert(certified, not_after=not_after).configure_cert(context)
            authority.cert_pem.write_to_path(tmp_path / "root.pem")
            if security == "starttls":
                options |= {"tls_context": context, "require_starttls": True, "auth_required": True}
            elif security == "tls":
                options |= {"ssl_context": context, "auth_require_tls": False, "auth_required": True}
            with socket.create_server((HOST, 0)) as free:
                port = free.getsockname()[1]
            controller = Controller(
                office,
                HOST,
                port,
                server_hostname="test",
                ready_timeout=30,
                authenticator=office.check_login,
                **options,
            )
            controller.start()
            running.callback(controller.stop)
            login = ("planner", PASSWORD) if security != "none" else (None, None)
            return Server(HOST, port, security, *login, tmp_path / "root.pem", timeout=20)

        yield start


@pytest.mark.parametrize(
    ("security", "options"),
    [("starttls", {}), ("tls", {}), ("starttls", {"auth_exclude_mechanism": ["PLAIN"]}), ("none", {})],
)
def test_every_part_arrives(start, office, mail, security, options):
    send(mail, start(security, **options))
    (envelope,) = office.received
    assert (envelope.mail_from, envelope.rcpt_tos) == ("me@example.org", ["to@example.org", "cc@example.org"])
    arrived = email.message_from_bytes(envelope.content, policy=email.policy.default)
    assert (arrived["To"], arrived["Subject"]) == ("Jörg <to@example.org>", "Test county – 2 stations, 5 physicians")
    assert arrived["Date"] and arrived["Message-ID"] and "X-Unsent" not in arrived
    assert arrived.get_body(("plain",)).get_content().splitlines()[:2] == [".", ".hidden?"]
    text, page, picture, report, book = (part.get_content() for part in arrived.walk() if not part.is_multipart())
    assert all("2 stations with 5 physicians" in part for part in (text, page, report))
    assert picture.startswith(b"\x89PNG")
    assert book == bytes(range(256))


def test_one_refused_recipient_stops_the_mail_for_all(start, office):
    mail = compose([full()], to=["to@example.org", "gone@example.org"], sender="me@example.org").message
    with pytest.raises(SendError, match=r"gone@example.org \(550 5.1.1 No such user\)\nNothing was sent") as caught:
        send(mail, start())
    assert caught.value.refused == ("gone@example.org",)
    assert not office.received


@pytest.mark.parametrize(
    ("options", "changes", "said"),
    [
        ({}, {"ca_file": None}, "cannot be trusted .* give its root"),
        ({"certified": "other.example"}, {}, "cannot be trusted .* Check the server's name"),
        ({"not_after": datetime.datetime(2020, 1, 1)}, {}, "cannot be trusted .* computer's date"),
        ({"security": "tls"}, {"ca_file": None}, "certificate .* cannot be trusted"),
        (
            {"security": "none"},
            {"security": "starttls", "user": "planner", "password": "x"},
            "does not offer encryption",
        ),
        ({}, {"security": "tls"}, "No encrypted connection"),
        ({"security": "tls"}, {"security": "starttls", "timeout": 0.3}, "did not answer .* Port 465"),
        ({}, {"user": None}, "wants encryption or a login"),
    ],
)
def test_no_password_or_mail_goes_over_a_doubtful_connection(start, office, mail, options, changes, said):
    with pytest.raises(SendError, match=f"{said}.*Nothing was sent"):
        send(mail, replace(start(**options), **changes))
    assert not office.logins
    assert not office.received


def test_a_wrong_password_is_tried_once_and_never_shown(start, office, mail):
    server = replace(start(), password="wrong-one")
    with pytest.raises(SendError, match="refused the login planner") as caught:
        send(mail, server)
    assert len(office.logins) == 1
    assert "wrong-one" not in f"{caught.value}{server!r}"


def test_a_mail_over_the_servers_limit_is_not_even_begun(start, mail):
    with pytest.raises(SendError, match=r"too large: it has \d+ KB, and the server takes 10 KB.*--no-workbook"):
        send(mail, start(data_size_limit=10_000))


@pytest.mark.parametrize(
    ("verdict", "said"),
    [
        ("552 5.3.4 Too big", "too large for the server"),
        ("552 5.7.0 Blocked content", r"refused the mail \(552 5.7.0 Blocked content\)"),
        ("451 4.7.1 Greylisted", "Try again later"),
        (None, "may or may not have arrived"),
    ],
)
def test_a_refusal_at_the_end_is_explained(start, office, mail, verdict, said):
    office.verdict = verdict
    with pytest.raises(SendError, match=said):
        send(mail, start())


def test_a_port_where_nothing_listens(mail):
    with socket.socket() as reserved:
        reserved.bind((HOST, 0))
        # Linux and Windows refuse at once; macOS stays silent.
        with pytest.raises(SendError, match=r"No mail server answers|did not answer"):
            send(mail, Server(HOST, reserved.getsockname()[1], timeout=5))


@pytest.fixture
def offline(monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", unknown)


@pytest.mark.parametrize(
    ("server", "said"),
    [
        (Server("smtp.invalid"), "smtp.invalid was not found"),
        (Server(""), "No mail server is given"),
        (Server("smtp.invalid:587"), "give a port with --smtp-port"),
        (Server("smtp..invalid"), "is not a server's name"),
        (Server("smtp.invalid", security="none", user="me", password="x"), "never sent unencrypted"),
        (Server("smtp.invalid", security="none", user="me", token="x"), "never sent unencrypted"),
        (Server("smtp.invalid", user="me", token="Bearer x"), "only the access token"),
        (Server("smtp.invalid", user="me"), "needs its password"),
        (Server("smtp.invalid", ca_file=__file__ + ".missing"), "certificate file"),
    ],
)
def test_a_wrong_setting_is_named(offline, mail, server, said):
    with pytest.raises(ReportError, match=said):
        send(mail, server)


def test_sending_needs_a_sender_and_a_recipient(offline):
    with pytest.raises(ReportError, match="no sender"):
        send(compose([full()], to=["to@example.org"]).message, Server("smtp.invalid"))
    with pytest.raises(ReportError, match="no recipient"):
        send(compose([full()], sender="me@example.org").message, Server("smtp.invalid"))


@pytest.mark.parametrize("token", ["short", "long" * 700])
def test_a_token_logs_in_and_is_never_shown(start, office, mail, monkeypatch, token):
    monkeypatch.setattr(SMTP, "line_length_limit", 12_288)
    server, office.token = replace(start(), password=None, token=token), token
    send(mail, server)
    office.token = "a newer one"
    with pytest.raises(SendError, match=r"refused the login planner \(535 .*get a new one") as caught:
        send(mail, server)
    assert (len(office.received), office.logins) == (1, ["XOAUTH2"] * 2)
    assert token not in f"{caught.value}{server!r}"


@pytest.mark.parametrize(
    ("absent", "token", "said"),
    [(["XOAUTH2"], "x", "takes no OAuth token"), (["PLAIN", "LOGIN"], None, "no passwords.*VAXLOC_SMTP_TOKEN")],
)
def test_a_login_of_a_kind_that_the_server_lacks_is_not_tried(start, office, mail, absent, token, said):
    with pytest.raises(SendError, match=said):
        send(mail, replace(start(auth_exclude_mechanism=absent), token=token))
    assert not office.logins


@pytest.mark.parametrize("step", ["refusal", "on_recipient", "verdict"])
@pytest.mark.parametrize(
    ("reply", "said"),
    [
        ("550 5.7.30 Basic authentication is not supported for Client Submission.", "VAXLOC_SMTP_TOKEN"),
        ("535 5.7.139 Authentication unsuccessful, basic authentication is disabled.", "VAXLOC_SMTP_TOKEN"),
        ("535 5.7.139 Unsuccessful, SmtpClientAuthentication is disabled for the Tenant.", "administrators"),
        ("450 4.2.0 Greylisted", "Try again later"),
        ("421 4.3.2 Closing", "Try again later"),
        ("452 4.5.3 Too many recipients", "a few at a time"),
        ("552 Too many recipients", "a few at a time"),
    ],
)
def test_neither_password_nor_address_is_blamed_for_what_is_the_servers(start, office, mail, step, reply, said):
    setattr(office, step, reply)
    with pytest.raises(SendError, match=said) as caught:
        send(mail, start())
    assert not any(wrong in str(caught.value) for wrong in ("Check the name", "Fix or remove", "b'"))


def test_a_refusal_to_begin_the_text_is_quoted_as_text(start, mail, monkeypatch):
    async def refuse(server, _):
        await server.push("554 5.5.1 Not today")

    monkeypatch.setattr(SMTP, "smtp_DATA", refuse)
    with pytest.raises(SendError, match=r"\(554 5.5.1 Not today\)"):
        send(mail, start())


ADVICE = {
    "passes on mail only": [
        "454 4.7.1 <to@example.org>: Relay access denied",
        "554 5.7.1 <to@example.org>: Relay access denied",
        "554 5.7.1 <to@example.org>: Recipient address rejected: Access denied",
        "554 5.7.1 <unknown[192.0.2.1]>: Client host rejected: Access denied",
        "550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain",
        "550 5.7.1 Unable to relay",
        "550 5.7.1 <to@example.org>... Relaying denied. Proper name lookup failed",
        "550 relay not permitted",
        "553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)",
    ],
    "or a login": ["553 5.7.1 <me@example.org>: Sender address rejected: not logged in", "550 Authentication required"],
    "Check --from": [
        "553 5.7.1 <me@example.org>: Sender address rejected: not owned by user planner",
        "553 Sender address rejected",
        "450 4.1.8 <me@example.org>: Sender address rejected: Domain not found",
        "550 5.1.0 <me@example.org>: Sender address rejected: User unknown in virtual mailbox table",
        "550 5.7.60 SMTP; Client does not have permissions to send as this sender",
        "550 Sender verify failed",
    ],
    "this computer": [
        "450 4.7.25 Client host rejected: cannot find your hostname, [192.0.2.1]",
        "504 5.5.2 <pc>: Helo command rejected: need fully-qualified hostname",
    ],
    "a few at a time": ["552 Too many recipients", "550 5.5.3 Recipient limit reached"],
    "--no-workbook": ["552 5.3.4 Message size exceeds fixed limit"],
    "Try again later": [
        "450 4.2.0 <to@example.org>: Sender address rejected: Greylisted",
        "450 4.1.1 <to@example.org>: Recipient address rejected: unverified address: Address verification in progress",
        "451 4.3.0 <to@example.org>: Temporary lookup failure",
    ],
    "show it to your IT": ["554 5.7.1 Refused by policy", "550 5.7.1 Not allowed", "554 Transaction failed"],
    "Fix or remove": [
        "550 5.1.1 <to@example.org>: Recipient address rejected: User unknown in relay recipient table",
        "550 5.1.1 <blacklist@example.org>: No such user",
        "450 4.1.2 <to@example.org>: Recipient address rejected: Domain not found",
        "550 5.4.1 Recipient address rejected: Access denied",
        "552 5.2.2 Mailbox full",
        "550 Unrouteable address",
    ],
}


@pytest.mark.parametrize("advice", ADVICE)
def test_a_refusal_of_a_recipient_gets_its_own_advice_and_no_other(start, office, mail, advice):
    server = start("none")
    for office.on_recipient in ADVICE[advice]:
        with pytest.raises(SendError) as caught:
            send(mail, server)
        assert [each for each in ADVICE if each in str(caught.value)] == [advice], office.on_recipient


def test_refusals_for_several_reasons_each_get_their_advice(start, office):
    office.replies = {"far@example.net": "454 4.7.1 Relay access denied"}
    mail = compose([bare()], to=["to@example.org, gone@example.org, far@example.net"], sender="me@example.org").message
    with pytest.raises(SendError, match=r"2 of 3(?s:.*)Log in with --smtp-user.* Fix or remove gone@example.org,"):
        send(mail, start("none"))


def test_a_server_that_tires_of_refusing_is_not_called_busy(start, office, mail):
    office.replies = {"to@example.org": "554 5.7.1 Relay access denied", "cc@example.org": "421 4.7.0 Too many errors"}
    with pytest.raises(SendError, match="Log in with --smtp-user") as caught:
        send(mail, start("none"))
    assert "later" not in str(caught.value)


def test_the_envelope_has_every_recipient_whatever_their_names(start, office):
    server = start("none")
    for people in address_lists(5):
        to, cc = typed(people[:2]), typed(people[2:])
        send(compose([bare()], to=to, cc=cc, sender=to[0]).message, server)
        envelope = office.received.pop()
        assert (envelope.mail_from, envelope.rcpt_tos) == (people[0][1], [address for _, address in people])


def test_a_private_root_needs_no_key_usage(start, office, mail):
    model = trustme.CA()
    key = serialization.load_pem_private_key(model.private_key_pem.bytes(), None)
    full_root = x509.load_pem_x509_certificate(model.cert_pem.bytes())
    dates = full_root.not_valid_before_utc, full_root.not_valid_after_utc
    kept = [each for each in full_root.extensions if not isinstance(each.value, x509.KeyUsage)]
    root = x509.CertificateBuilder(full_root.issuer, full_root.subject, key.public_key(), 1, *dates, kept)
    text = root.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)
    send(mail, start(authority=trustme.CA.from_pem(text, model.private_key_pem.bytes())))
    assert office.received


def test_another_root_than_the_servers_is_named(start, office, mail):
    server = start()
    trustme.CA().cert_pem.write_to_path(server.ca_file)
    with pytest.raises(SendError, match=r"root\.pem does not vouch for it"):
        send(mail, server)
    assert not office.logins
