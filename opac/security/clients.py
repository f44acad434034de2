"""Who is asking. Only a trusted proxy may speak for somebody else."""

import ipaddress
from collections.abc import Callable, Iterable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from opac.environment import Network

Address = ipaddress.IPv4Address | ipaddress.IPv6Address


def parse_address(text: str) -> Address | None:
    text = text.strip()
    # Some proxies add the port: 192.0.2.7:5123, [2001:db8::7]:5123.
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_among(text: str, networks: Iterable[Network]) -> bool:
    address = parse_address(text)
    return address is not None and any(address in network for network in networks)


def client_of(request: HttpRequest) -> str:
    """What limits are counted by: the address, or for IPv6 its /64, which one subscriber has whole."""
    address = parse_address(request.META.get("REMOTE_ADDR", ""))
    if isinstance(address, ipaddress.IPv6Address):
        return str(ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address or "")


def follow_proxies(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    """Makes REMOTE_ADDR the client's address, and drops a scheme that no trusted proxy vouches for."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        peer = meta.get("REMOTE_ADDR", "")
        # A peer without an address is on a Unix socket, so on this machine.
        if peer and not is_among(peer, settings.TRUSTED_PROXIES):
            meta.pop("HTTP_X_FORWARDED_PROTO", None)
        elif forwarded := meta.get("HTTP_X_FORWARDED_FOR"):
            # Each proxy adds to the right; whatever stands left of the first stranger is its own claim.
            for hop in reversed(forwarded.split(",")):
                meta["REMOTE_ADDR"] = str(parse_address(hop) or "")
                if not is_among(hop, settings.TRUSTED_PROXIES):
                    break
        return get_response(request)

    return middleware
