"""A web server and a mail server on loopback, for assessments to fetch from and report to."""

import asyncio
import email
import email.policy
import json
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.smtp import SMTP

SECONDS = 4


class WebServer(ThreadingHTTPServer):
    """`pages` has each path's content, the address that it redirects to, or its status."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.pages, self.requests, self.posted = {}, [], []
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}"
        threading.Thread(target=self.serve_forever, daemon=True).start()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        page = self.server.pages.get(self.path, 404)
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


class Outside:
    """The service may reach `web`, and not `forbidden`."""

    def __enter__(self):
        self.web, self.forbidden, self.mails = WebServer(), WebServer(), []
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        starting = self._loop.create_server(
            lambda: SMTP(self, hostname="localhost"), "127.0.0.1", 0
        )
        mail = asyncio.run_coroutine_threadsafe(starting, self._loop).result()
        self.settings = {
            "RAILCAST_OUTSIDE_HOSTS": self.web.host,
            "RAILCAST_OUTSIDE_SECONDS": str(SECONDS),
            "RAILCAST_MAIL_URL": f"smtp://127.0.0.1:{mail.sockets[0].getsockname()[1]}",
            "no_proxy": "127.0.0.1",
        }
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._loop.stop)
        self.web.shutdown()
        self.forbidden.shutdown()

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def mails_to(self, address):
        return [mail for mail in self.mails if mail["To"] == address]
