"""A TCP relay on this machine whose connections can be cut, as a weak network would."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads, block_on_close, request_queue_size = True, False, 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Pipe)
        self.port, self.target, self.is_up, self.open = self.server_address[1], None, True, []

    def cut(self, last_words=b""):
        """`last_words` reach the browser first, as one websocket frame: the start of a message that never ends."""
        self.is_up = False
        for end in self.open[::2] if last_words else ():
            with suppress(OSError):
                end.sendall(bytes([0x81, len(last_words)]) + last_words)
        for end in self.open:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


class _Pipe(socketserver.BaseRequestHandler):
    def handle(self):
        if not self.server.is_up:
            return
        with socket.create_connection(("127.0.0.1", self.server.target)) as far:
            self.server.open += [self.request, far]
            threading.Thread(target=_copy, args=(far, self.request), daemon=True).start()
            _copy(self.request, far)


def _copy(source, sink):
    with suppress(OSError):
        while data := source.recv(1 << 16):
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)


@contextmanager
def relay():
    with Relay() as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running
        running.shutdown()
