"""Web servers and a mail server on loopback, for assessments to fetch from and report to."""

import asyncio
import email
import email.policy
import json
import tempfile
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

from aiosmtpd.smtp import SMTP, AuthResult

from tests.service.certificates import Certificates

SECONDS = 4
_USER, _PASSWORD = "reports@city.example", "p@ss/w:rd#1"
LOGIN = f"{quote(_USER, safe='')}:{quote(_PASSWORD, safe='')}"


class WebServer(ThreadingHTTPServer):
    """`pages` has each path's content, the address that it redirects to, or its status.

    A function gives one of those at each request.
    """

    def __init__(self, certificate=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if certificate:
            self.socket = certificate.server.wrap_socket(self.socket, server_side=True)
        self.pages, self.requests, self.posted = {}, [], []
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"{'https' if certificate else 'http'}://{self.host}"
        threading.Thread(target=self.serve_forever, daemon=True).start()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        page = self.server.pages.get(self.path, 404)
        page = page() if callable(page) else page
        self.send_response({bytes: 200, str: 302}.get(type(page), page))
        if isinstance(page, str):
            self.send_header("Location", page)
        self.end_headers()
        with suppress(OSError):
            self.wfile.write(page if isinstance(page, bytes) else b"")
            for _ in range(10 * SECONDS if self.path == "/slow" else 0):
                self.wfile.write(b" ")
                time.sleep(0.2)

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.posted.append((self.path, json.loads(body)))
        self.do_GET()

    def log_message(self, *_):
        pass


def _log_in(server, session, envelope, mechanism, given):
    is_right = (given.login.decode(), given.password.decode()) == (_USER, _PASSWORD)
    return AuthResult(success=is_right, handled=False)


class Outside:
    """The service may reach `web` and each of `https`, and not `forbidden`.

    Its mail server takes nothing without TLS and a login.
    """

    def __enter__(self):
        self.web, self.forbidden, self.mails = WebServer(), WebServer(), []
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._folder = tempfile.TemporaryDirectory()
        self.certificates = certificates = Certificates(Path(self._folder.name))
        self.https = {
            name: WebServer(getattr(certificates, name)) for name in ("good", "unknown", "misnamed")
        }
        self.settings = {
            "RAILCAST_OUTSIDE_HOSTS": ",".join(s.host for s in (self.web, *self.https.values())),
            "RAILCAST_OUTSIDE_SECONDS": str(SECONDS),
            "RAILCAST_MAIL_URL": f"smtp+tls://{LOGIN}@{self.mail_server('smtp+tls')}",
            "SSL_CERT_FILE": str(certificates.file),
            "no_proxy": "127.0.0.1",
        }
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._loop.stop)
        for server in (self.web, self.forbidden, *self.https.values()):
            server.shutdown()
        self._folder.cleanup()

    def mail_server(self, scheme, certificate="good"):
        """Starts one, and gives its host and port."""
        tls, is_upgraded = getattr(self.certificates, certificate).server, scheme == "smtp+tls"
        options = {"tls_context": tls, "require_starttls": True} if is_upgraded else {}
        options |= {"authenticator": _log_in, "auth_require_tls": is_upgraded}

        def session():
            return SMTP(self, hostname="localhost", **options)

        port = self._loop.create_server(session, "127.0.0.1", 0, ssl=None if is_upgraded else tls)
        return self._started(port)

    def server(self, handler, certificate=None):
        """Starts one for a handler of streams, and gives its host and port."""
        tls = certificate and getattr(self.certificates, certificate).server
        return self._started(asyncio.start_server(handler, "127.0.0.1", 0, ssl=tls))

    def _started(self, starting):
        server = asyncio.run_coroutine_threadsafe(starting, self._loop).result()
        return f"127.0.0.1:{server.sockets[0].getsockname()[1]}"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if not session.authenticated:
            return "530 Authentication required"
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def mails_to(self, address):
        return [mail for mail in self.mails if mail["To"] == address]
