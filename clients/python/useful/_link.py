"""One WebSocket on a plain socket."""

from __future__ import annotations

import socket
import ssl
import time
import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ._discovery import ANSWER_WITHIN_SECONDS, Address
from ._error import disconnected
from ._frames import Frames, number_of, was_turned_away
from ._readiness import readiness
from ._topics import Topics

# Windows lets Ctrl-C in only between waits.
_WAIT_MILLISECONDS = 200
_READ_BYTES = 65536


class Link:
    """For one thread at a time."""

    def __init__(self, address: Address, topics: Topics) -> None:
        self._frames = Frames(address, topics.receive)
        self._events = topics.waiting
        self._socket = self._dial(address)
        self._readable = readiness(self._socket.fileno())
        # Ctrl-C can come between any two lines. So these are set before each step, and no handler has to run.
        self._intact = True
        """False wherever an exception could lose bytes."""
        self._owed: list[int] = []
        """The first ids of the messages whose answers are still to come."""
        self.answers: dict[int, Any] = {}
        """By those ids. A call's answer waits here while a callback makes a call of its own."""
        self.close = weakref.finalize(self, self._socket.close)

    def _dial(self, address: Address) -> socket.socket:
        connected = None
        try:
            connected = socket.create_connection((address.host, address.port), ANSWER_WITHIN_SECONDS)
            connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if address.secure:
                connected = ssl.create_default_context().wrap_socket(connected, server_hostname=address.host)
            connected.sendall(self._frames.outgoing())
            while self._frames.is_connecting:
                self._frames.receive(connected.recv(_READ_BYTES))
            if not self._frames.is_open:
                raise ConnectionError("it refused the WebSocket")
        except OSError as error:
            if connected:
                connected.close()
            raise address.unavailable(error) from None
        connected.settimeout(None)
        return connected

    def is_usable(self) -> bool:
        """Finds out before a call is sent: afterwards, nobody could tell whether it was carried out."""
        if not self._intact or not self.close.alive:
            return False
        try:
            while self._owed and self._frames.is_open:
                if self._readable(_WAIT_MILLISECONDS):
                    self._read()
            while self._frames.is_open and self._readable(0):
                self._read()
        except OSError:
            return False
        return self._frames.is_open

    def exchange(self, payload: bytes, numbers: Sequence[int], deliver: Callable[[], None]) -> Any:
        """Returns the answer, or None when the server is stopping and carried out no part of the message."""
        answers, number, frames = self.answers, numbers[0], self._frames
        try:
            self._intact = False
            self._owed.append(number)
            self._socket.sendall(frames.message(payload))
            self._intact = True
            while number not in answers and frames.is_open:
                if self._readable(_WAIT_MILLISECONDS):
                    self._read()
                if self._events:
                    deliver()
        except BaseException as error:
            # After Ctrl-C the session is kept if it can be. If not, ending it cancels the call.
            if self._intact:
                self._cancel(numbers)
                raise
            self.close()
            if not isinstance(error, ConnectionError | ssl.SSLError):
                raise
        if (answer := answers.pop(number, None)) is not None:
            return None if was_turned_away(answer) else answer
        if frames.server_has_stopped:
            return None
        raise disconnected()

    def _cancel(self, numbers: Sequence[int]) -> None:
        if self._frames.is_open:
            self._send(self._frames.cancels(numbers))

    def notify(self, payload: bytes) -> None:
        """Sends what gets no answer, and matters only as long as the session lasts."""
        if self._intact and self._frames.is_open and self.close.alive:
            self._send(self._frames.message(payload))

    def _send(self, data: bytes) -> None:
        self._intact = False
        with suppress(OSError):
            self._socket.sendall(data)
            self._intact = True

    def pause(self, seconds: float) -> None:
        """Returns early when there is something to read. Any thread may be here."""
        try:
            if self._frames.is_open:
                readiness(self._socket.fileno())(int(seconds * 1000) + 1)
                return
        except (OSError, ValueError):
            pass  # Another thread has closed it.
        time.sleep(seconds)

    def _read(self) -> None:
        self._intact = False
        if not self.close.alive:
            raise ConnectionAbortedError("A signal handler has closed the client.")
        # More than a TLS record holds, so that none of one stays behind where `_readable` cannot see it.
        if self._frames.receive(self._socket.recv(_READ_BYTES)):
            self._socket.sendall(self._frames.outgoing())
        arrived, owed = self._frames.answers, self._owed
        while arrived and owed:
            answer = arrived.popleft()
            owed.remove(number := number_of(answer, owed))
            self.answers[number] = answer
        self._intact = True
