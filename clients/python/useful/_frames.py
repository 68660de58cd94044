"""One WebSocket's messages, with no I/O: the plain socket and asyncio both feed it."""

from __future__ import annotations

import json
import logging
import os
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

from websockets.client import ClientProtocol
from websockets.frames import Frame, apply_mask  # type: ignore[attr-defined]
from websockets.protocol import State
from websockets.uri import WebSocketURI

from ._discovery import Address
from ._error import INVALID_REQUEST, SERVER_STOPPING, failure

MOST_MESSAGE_BYTES = 16 * 1024 * 1024

# Outside the tree of loggers: at the level DEBUG, websockets would write out the token and every value.
_SILENT = logging.Logger("useful.websockets", logging.CRITICAL)
_FINAL_TEXT = 0x81
_MASKED = 0x80
_SHORT = 126
_decode = json.JSONDecoder().raw_decode


class Frames:
    def __init__(self, address: Address, on_event: Callable[[Any], None]) -> None:
        uri = WebSocketURI(address.secure, address.host, address.port, address.path, "")
        self._protocol = ClientProtocol(uri, max_size=None, logger=_SILENT)
        self._on_event = on_event
        self._fragments: list[bytes] = []
        self._unframed = 1
        """Bytes that the protocol has been given, and has made no frame of yet. At 0, the next byte begins a frame."""
        self.answers: deque[Any] = deque()
        """Those that have come, parsed."""
        request = self._protocol.connect()
        request.headers["Authorization"] = f"Bearer {address.token}"
        request.headers["Useful-Desktop"] = address.desktop()
        self._protocol.send_request(request)

    @property
    def is_connecting(self) -> bool:
        return self._protocol.state is State.CONNECTING and self._protocol.handshake_exc is None

    @property
    def is_open(self) -> bool:
        return self._protocol.state is State.OPEN

    @property
    def server_has_stopped(self) -> bool:
        """It says so after its last answer, so no call that is still unanswered was carried out."""
        close = self._protocol.close_rcvd
        return close is not None and (close.code, close.reason) == (1001, "The server has stopped.")

    def outgoing(self) -> bytes:
        """What the protocol itself has to say: the handshake, a pong, or its part in closing."""
        return b"".join(self._protocol.data_to_send())

    def message(self, payload: bytes) -> bytes:
        """A short message, in either direction, goes past the protocol, which would take a fifth of a call's time."""
        if (length := len(payload)) < _SHORT:
            mask = os.urandom(4)
            return b"%c%c%b%b" % (_FINAL_TEXT, _MASKED | length, mask, apply_mask(payload, mask))
        self._protocol.send_text(payload)
        return b"".join(self._protocol.data_to_send())

    def cancels(self, numbers: Iterable[int]) -> bytes:
        """Notifications, which get no answer. The last call first, so that none begins when the one before it ends."""
        cancel = b'{"jsonrpc":"2.0","method":"rpc.cancel","params":[%d]}'
        return b"".join(self.message(cancel % number) for number in sorted(numbers, reverse=True))

    def receive(self, data: bytes) -> bool:
        """Takes bytes, or none for the end of the stream. True when there may be something `outgoing`."""
        if not data:
            self._protocol.receive_eof()
            return False
        if not self._unframed and 2 < len(data) < _SHORT and data[0] == _FINAL_TEXT and data[1] == len(data) - 2:
            self._take(_decode(str(data[2:], "utf-8"))[0])
            return False
        self._protocol.receive_data(data)
        self._unframed += len(data)
        must_reply = False
        for frame in self._protocol.events_received():
            if isinstance(frame, Frame):
                length = len(frame.data)
                self._unframed -= length + (2 if length < _SHORT else 4 if length < 65536 else 10)
            elif data.endswith(b"\r\n\r\n"):
                self._unframed = 0
            if not isinstance(frame, Frame) or frame.opcode > 2:
                must_reply = True
            elif frame.fin and not self._fragments:
                self._take(_decode(str(frame.data, "utf-8"))[0])
            else:
                self._fragments.append(bytes(frame.data))
                if frame.fin:
                    self._take(json.loads(b"".join(self._fragments)))
                    self._fragments.clear()
        return must_reply

    def _take(self, message: Any) -> None:
        if type(message) is list or "method" not in message:
            self.answers.append(message)
        elif message["method"] == "rpc.event":
            self._on_event(message["params"])


def number_of(answer: Any, unanswered: Iterable[int]) -> int:
    """The first id of the message that it answers. One with no id is for the oldest."""
    number: int | None = (answer[0] if type(answer) is list else answer)["id"]
    return next(iter(unanswered)) if number is None else number


def check_size(payload: bytes) -> None:
    """The server would close the connection, and with it the session."""
    if len(payload) > MOST_MESSAGE_BYTES:
        raise failure(INVALID_REQUEST, "The message is larger than the limit of 16 MiB. Send less at a time.")


def was_turned_away(answer: Any) -> bool:
    """A stopping server carries out no part of a message, so it can go to the next one."""
    first = answer[0] if type(answer) is list else answer
    return "error" in first and bool(first["error"]["code"] == SERVER_STOPPING)
