"""A Z39.50 client: connect, search, fetch a page of records."""

import io
import socket
from functools import reduce
from typing import Any

from pyasn1.codec.ber import decoder, encoder
from pyasn1.error import PyAsn1Error

from catalogue.copying import apdu
from catalogue.copying.addresses import z3950_address
from catalogue.copying.remote import (
    MAX_REPLY_BYTES,
    TOO_LARGE,
    Conditions,
    Deadline,
    RemoteError,
    Reply,
    explained,
)

_USE_ATTRIBUTES = {"isbn": 7, "title": 4, "author": 1003}
# The one name that servers without named result sets accept.
_RESULT_SET = b"default"
_BIB1_DIAGNOSTICS = {
    (1, 14, 100): "it has a system error",
    (2, 31, 1018, 1019, 1020): "it is out of service for now",
    (3, 107, 108, 110, 125): "it does not support this search",
    (4,): "the search has only words that it ignores",
    (5, 6, 11): "the search is too long",
    (12,): "the search finds too many records",
    (13,): "there are no records that far down the list",
    (15, 101, 236, 1010, 1011): "access is denied; check the user name and password",
    (16, 17): "the record is too large",
    (29, 109): "the database is unavailable",
    (113, 114, 115, 123): "it cannot search by this index",
    (227, 238, 239): "it does not have the record in this syntax (MARC 21 or UNIMARC)",
    (235,): "it has no database of that name",
    (1028,): "the record has been deleted",
}
_CLOSE_REASONS = {1: "it is shutting down", 2: "it has a system problem", 5: "access is denied"}


def search(
    address: str,
    conditions: Conditions,
    *,
    start: int = 1,
    count: int = 10,
    syntax: str = "marc21",
    login: tuple[str, str] | None = None,
    encoding: str = "utf-8",
    timeout: float = 20,
) -> Reply:
    """`start` counts from 1. `encoding` is that of the search terms."""
    host, port, database = z3950_address(address)
    deadline = Deadline(timeout)
    with explained(f"{host}:{port}", deadline), socket.create_connection((host, port), timeout) as line:
        session = _Session(line, deadline)
        session.init(login)
        reply = Reply(session.search(database, _rpn(conditions, encoding)))
        wanted = min(count, reply.total - start + 1)
        # A server sends as many records as fit in its message size, which may be small.
        while (missing := wanted - len(reply.records)) > 0:
            if not (records := session.present(start + len(reply.records), missing, syntax)):
                break
            reply.records += records[:missing]
        return reply


def _rpn(conditions: Conditions, encoding: str) -> bytes:
    def operand(index: str, term: str) -> bytes:
        attributes = [{"attributeType": 1, "numeric": _USE_ATTRIBUTES[index]}]
        return _encode(apdu.OPERAND, attributes=attributes, term=term.encode(encoding, "ignore"))

    def joined(operator: str, parts: list[bytes]) -> bytes:
        return reduce(lambda a, b: _encode(apdu.OPERATION, rpn1=a, rpn2=b, op={operator: b""}), parts)

    return joined("AND", [joined("OR", [operand(index, t) for t in terms]) for index, terms in conditions])


def _encode(kind: Any, **members: Any) -> bytes:
    return encoder.encode(_filled(kind.clone(), members))


def _filled(value: Any, members: Any) -> Any:
    for name, member in members.items() if isinstance(members, dict) else enumerate(members):
        if isinstance(member, dict | list):
            _filled(value[name], member)
        else:
            value[name] = member
    return value


class _Incoming(io.BytesIO):
    """The server's bytes, fetched as the decoder asks: only decoding tells where a message ends."""

    def __init__(self, line: socket.socket, deadline: Deadline) -> None:
        super().__init__()
        self.line, self.deadline, self.received = line, deadline, 0

    def read(self, size: int | None = -1) -> bytes:
        position = self.tell()
        end = position + max(size or 0, 0)
        if end > MAX_REPLY_BYTES:
            raise RemoteError(TOO_LARGE)
        seconds = self.deadline.left()
        while self.received < end:
            self.line.settimeout(seconds)
            if not (data := self.line.recv(65536)):
                raise ConnectionResetError
            self.seek(self.received)
            self.received += self.write(data)
            seconds = self.deadline.left()
        self.seek(position)
        return super().read(size)


class _Session:
    def __init__(self, line: socket.socket, deadline: Deadline) -> None:
        self.line, self.incoming = line, _Incoming(line, deadline)

    def init(self, login: tuple[str, str] | None) -> None:
        request: dict[str, Any] = {
            "protocolVersion": "111",
            "options": "11",  # search and present
            "preferredMessageSize": 1_000_000,
            "exceptionalRecordSize": 1_000_000,
            "implementationName": b"miniopac",
        }
        if login:
            request["idAuthentication"] = {"userId": login[0].encode(), "password": login[1].encode()}
        if not self._ask(_encode(apdu.INIT_REQUEST, **request), "initResponse")["result"]:
            advice = "Check the user name and password." if login else "It may need a user name and password."
            raise RemoteError(f"The server refused the session. {advice}")

    def search(self, database: str, rpn: bytes) -> int:
        request = _encode(
            apdu.SEARCH_REQUEST,
            smallSetUpperBound=0,
            largeSetLowerBound=1,
            mediumSetPresentNumber=0,
            replaceIndicator=True,
            resultSetName=_RESULT_SET,
            databaseNames=[name.encode() for name in database.split("+")],
            query={"attributeSet": apdu.BIB1_ATTRIBUTES, "rpn": rpn},
        )
        response = self._ask(request, "searchResponse")
        if not response["searchStatus"] or not response["resultCount"]:
            _records(response)
        if not response["searchStatus"]:
            raise RemoteError("The server refused the search without saying why.")
        return max(int(response["resultCount"]), 0)

    def present(self, start: int, count: int, syntax: str) -> list[bytes | str]:
        request = _encode(
            apdu.PRESENT_REQUEST,
            resultSetId=_RESULT_SET,
            resultSetStartPoint=start,
            numberOfRecordsRequested=count,
            elementSetName=b"F",
            preferredRecordSyntax=apdu.RECORD_SYNTAXES[syntax],
        )
        return _records(self._ask(request, "presentResponse"))

    def _ask(self, request: bytes, expected: str) -> Any:
        self.line.sendall(request)
        try:
            message = next(iter(decoder.StreamingDecoder(self.incoming, apdu.RESPONSE)))
            name, response = message.getName(), message.getComponent()
        # The decoder has no one error for damaged input.
        except (PyAsn1Error, AttributeError, LookupError, TypeError, ValueError, RecursionError) as error:
            raise RemoteError("The reply is not Z39.50. Check the address and port.") from error
        if name == "close":
            reason = _CLOSE_REASONS.get(int(response["closeReason"]), "it gave no reason that we know")
            detail = _detail(response["diagnosticInformation"])
            raise RemoteError(f"The server ended the session: {reason}{detail}.")
        if name != expected or not response.isValue:
            raise RemoteError("The server's reply does not answer our request.")
        return response


def _records(response: Any) -> list[bytes | str]:
    """Raises the diagnostic that stands in place of all records."""
    if not response["records"].isValue:
        return []
    name, content = response["records"].getName(), response["records"].getComponent()
    if name == "responseRecords":
        return [_record(item["record"]) for item in content]
    diagnostics = [content] if name == "nonSurrogateDiagnostic" else [d.getComponent() for d in content]
    raise RemoteError(f"The server refused: {'; '.join(map(_diagnostic, diagnostics[:3]))}.")


def _record(record: Any) -> bytes | str:
    content = record.getComponent()
    if record.getName() == "surrogateDiagnostic":
        return f"The server withheld this record: {_diagnostic(content.getComponent())}."
    if content["encoding"].getName() != "octetAligned":
        return "The server sent this record in a form other than MARC."
    return content["encoding"].getComponent().asOctets()


def _diagnostic(diagnostic: Any) -> str:
    if "condition" not in diagnostic:
        return "its reason is in a form that we cannot read"
    code = int(diagnostic["condition"])
    meaning = next((text for codes, text in _BIB1_DIAGNOSTICS.items() if code in codes), "it reports a fault")
    detail = _detail(diagnostic["addinfo"].getComponent()) if diagnostic["addinfo"].isValue else ""
    return f"{meaning}{detail}, diagnostic {code}"


def _detail(text: Any) -> str:
    return f" (“{text.asOctets()[:200].decode(errors='replace')}”)" if text.isValue and len(text) else ""
