"""Access control: checks each request's Host, its Origin and, off loopback, its token."""

import hmac
import ipaddress
import os
import re
import secrets
import socket
from collections.abc import Sequence

from mouse_arm.errors import InputError
from mouse_arm.panel.options import LOOPBACK

TOKEN_VARIABLE = "MOUSE_ARM_PANEL_TOKEN"  # no parameter, since the whole graph can read those

_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::[0-9]{1,5})?")


class Forbidden(Exception):
    """A request is refused. The message is sent to the browser."""


class Access:
    def __init__(self, listen: str) -> None:
        self._listen = listen
        self._is_loopback = listen in (LOOPBACK, "::1")
        self._token = os.environ.get(TOKEN_VARIABLE, "")
        if self._token and not re.fullmatch(r"[A-Za-z0-9_-]{16,128}", self._token):
            raise InputError(f"{TOKEN_VARIABLE} must be 16 to 128 letters, digits, _ and -.")
        if not self._is_loopback and not self._token:
            self._token = secrets.token_urlsafe(18)

    def url(self, port: int) -> str:
        address = ipaddress.ip_address(self._listen)
        host = f"[{address}]" if address.version == 6 else str(address)
        if address.is_unspecified:
            host = socket.gethostname()
        return f"http://{host}:{port}/" + (f"{self._token}/" if self._token else "")

    def admit(self, path: str, hosts: Sequence[str], origins: Sequence[str]) -> str:
        """Check a request, and return its path without the token. Raises `Forbidden`."""
        if len(hosts) != 1 or not self._is_own_host(hosts[0].lower()):
            raise Forbidden("This is not a name of the panel's machine. Use its IP address.")
        if any(origin.lower() != f"http://{hosts[0].lower()}" for origin in origins):
            raise Forbidden("Only the panel's own page may connect.")
        if not self._token:
            return path
        given, slash, rest = path[1:].partition("/")
        if not hmac.compare_digest(given.encode(errors="replace"), self._token.encode()):
            raise Forbidden("This panel needs its token. Open the address that it printed.")
        return slash + rest

    def _is_own_host(self, host: str) -> bool:
        """Whether a Host header is safe from DNS rebinding. Any port passes, for SSH tunnels."""
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match["v6"] or match["name"]
        try:
            return ipaddress.ip_address(name).is_loopback or not self._is_loopback
        except ValueError:
            machine = socket.gethostname().lower()
            is_machine = name in (machine, f"{machine}.local")
            return name == "localhost" or (is_machine and not self._is_loopback)
