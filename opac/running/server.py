"""The production web server, Waitress."""

import copy
import errno
import gc
import socket
import sys
from typing import Any

import psutil
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import RequestEntityTooLarge

from catalogue.errors import InputError
from opac.running.processes import on_stop_signal
from opac.security import uploads

EVERY_ADDRESS = ("0.0.0.0", "::")


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"The port is {port}, but must be between 0 and 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"Another program uses port {port}. Stop it, or give another --port.") from None
        raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def host_names(host: str) -> list[str]:
    """What a browser may call a server that listens on `host`."""
    if host not in EVERY_ADDRESS:
        return [f"[{host}]" if ":" in host else host]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    addresses = [
        entry.address
        for entries in psutil.net_if_addrs().values()
        for entry in entries
        if entry.family == family and "%" not in entry.address
    ]
    name = socket.gethostname().lower()
    return [*(host_names(address)[0] for address in addresses if address != host), name, f"{name}.local"]


def prepare(listener: socket.socket) -> Any:
    """A server whose `run` returns when the process is told to stop."""
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        ident="miniopac",
        threads=8,
        connection_limit=400,
        channel_timeout=60,
        max_request_header_size=64 * 1024,
        max_request_body_size=settings.UPLOAD_LIMIT,
        # opac.security.clients decides whose X-Forwarded headers count, under any server.
        clear_untrusted_proxy_headers=False,
    )
    server.channel_class = _Channel
    on_stop_signal(sys.exit)
    # With every view loaded, so that no patron waits while a full collection walks the program itself.
    get_resolver().check()
    gc.freeze()
    return server


class _Parser(HTTPRequestParser):
    """Waitress stores a whole body before the site sees it, so only staff may send a large one."""

    adj: Any
    error: Any

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        large = self.chunked or self.content_length >= uploads.PUBLIC_LIMIT
        if large and not uploads.is_signed_in(self.headers.get("COOKIE", "")):
            self.adj = copy.copy(self.adj)
            self.adj.max_request_body_size = uploads.PUBLIC_LIMIT

    def received(self, data: bytes) -> int:
        consumed = int(super().received(data))
        if isinstance(self.error, RequestEntityTooLarge):
            self.error = RequestEntityTooLarge(uploads.refusal(self.adj.max_request_body_size))
            self.expect_continue = False
        return consumed


class _Channel(HTTPChannel):
    parser_class = _Parser
