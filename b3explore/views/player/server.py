"""A page and its messages over plain HTTP, for a program that is busy with something else."""

import json
import secrets
import socketserver
import threading
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any

from b3explore.errors import InputError

MOST_REQUEST_BYTES = 10**6


class PageServer(socketserver.ThreadingTCPServer):
    """Listens on this machine only. Its address holds a secret, so other users and websites cannot reach it."""

    daemon_threads, block_on_close = True, False

    def __init__(self, port: int, page: Callable[[], str], reply: Callable[[object], dict[str, Any]]) -> None:
        self.page, self.reply, self.secret = page, reply, secrets.token_urlsafe(12)
        self.allow_reuse_address = bool(port) and hasattr(socketserver, "UnixStreamServer")  # unsafe on Windows
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except OSError as error:
            raise InputError(f"Cannot serve on port {port} ({error.strerror}). Give another, or none.") from error
        self.url = f"http://localhost:{self.server_address[1]}/{self.secret}/"
        threading.Thread(target=self.serve_forever, args=(0.1,), name="b3explore-page", daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 30

    def handle(self) -> None:
        with suppress(OSError):  # the page was closed
            super().handle()

    def do_GET(self) -> None:
        if self._is_ours():
            self._send(self.server.page(), "text/html")

    def do_POST(self) -> None:
        if not self._is_ours():
            return
        try:
            length = int(self.headers.get("Content-Length", ""))
            message = json.loads(self.rfile.read(length) if 0 <= length <= MOST_REQUEST_BYTES else "")
        except (ValueError, RecursionError):
            self.send_error(HTTPStatus.BAD_REQUEST)
            return
        self._send(json.dumps(self.server.reply(message)), "application/json")

    def _is_ours(self) -> bool:
        if secrets.compare_digest(self.path.partition("?")[0].strip("/").encode(), self.server.secret.encode()):
            return True
        self.send_error(HTTPStatus.NOT_FOUND, explain="Open the whole address that was printed")
        return False

    def _send(self, content: str, kind: str) -> None:
        body = content.encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("Access-Control-Allow-Origin", "*")  # for a notebook, which is served from another port
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: Any) -> None:
        pass
