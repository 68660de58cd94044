"""Calls and callbacks, in the caller's own thread."""

from __future__ import annotations

import os
import sys
import threading
import time
import weakref
from collections.abc import Mapping, Sequence
from typing import Any

from ._discovery import Target
from ._error import closed
from ._frames import check_size
from ._link import Link
from ._members import Member
from ._objects import RemoteCollection, RemoteObject
from ._session import Session
from ._topics import waits

# So long may it take `do_events` to see that another thread has delivered an event.
_PAUSE_SECONDS = 0.05


class Connection(Session):
    """When the server has gone, the next call finds or starts another. No call that it may have got is sent twice."""

    def __init__(self, target: Target) -> None:
        super().__init__((RemoteObject, RemoteCollection), "class")
        self._target = target
        # The server runs a session's calls one at a time, so threads lose nothing by queueing here.
        self._lock = threading.RLock()
        self._in_call = False
        self._delivering = False
        self._link = self._connect()
        _CONNECTIONS.add(self)

    def _connect(self) -> Link:
        server = self._target.locate()
        self.libraries.add(server.libraries)
        return Link(server.address, self.topics)

    def invoke(self, member: Member, prefix: str, args: Sequence[object], named: Mapping[str, object]) -> Any:
        number = next(self.numbers)
        answer = self.exchange(member.request(number, prefix, args, named), (number,))
        if member.gives_objects:
            self.learn_classes(answer)
        return member.result(answer, self.adopt)

    def call(self, method: str, /, *args: object, **named: object) -> Any:
        if library := self.route(method)[2]:
            self.libraries.add(self.call("rpc.describe", None, library))
        member, prefix, _ = self.route(method)
        return self.invoke(member, prefix, args, named)

    def learn_classes(self, value: object) -> None:
        for library in self.libraries.missing_for(value):
            self.libraries.add(self.call("rpc.describe", None, library))

    def exchange(self, payload: bytes, numbers: Sequence[int]) -> Any:
        """Sends a message that holds the calls with these ids, and returns its answer."""
        check_size(payload)
        with self._lock:
            if self.closed:
                raise closed()
            if self._in_call:
                # A signal handler, run in the middle of this thread's call.
                return Connection(self._target).exchange(payload, numbers)
            try:
                self._in_call = True
                link = self._link
                answer = link.exchange(payload, numbers, self._deliver) if link.is_usable() else None
                while answer is None:
                    self._link.close()
                    link = self._link = self._connect()
                    answer = link.exchange(payload, numbers, self._deliver)
                if link.answers and not self._delivering:
                    link.answers.clear()  # Those of calls that Ctrl-C ended.
                return answer
            finally:
                self._in_call = False
                if self.references.collected:
                    self._on_collected()

    def is_linked(self) -> bool:
        """False when the session has ended, and with it all that it held. Reads the events that have come."""
        with self._lock:
            if self._in_call:
                return False
            try:
                self._in_call = True
                return self._link.is_usable()
            finally:
                self._in_call = False

    def _on_collected(self) -> None:
        """Never waits for a call: the end of that call comes here again."""
        if not self._lock.acquire(blocking=False):
            return
        try:
            if not self._in_call:
                try:
                    self._in_call = True
                    while self.references.collected:
                        self._link.notify(self.references.release_message())
                finally:
                    self._in_call = False
        finally:
            self._lock.release()

    def _deliver(self) -> None:
        """One event at a time: those that a callback's own calls raise wait for it to return."""
        if self._delivering:
            return
        was_in_call = self._in_call
        try:
            self._delivering, self._in_call = True, False
            while self.topics.waiting:
                self._deliver_one()
        finally:
            self._delivering, self._in_call = False, was_in_call

    def _deliver_one(self) -> None:
        topic, wire = self.topics.take()
        if topic.shape.has_objects:
            self.learn_classes(wire)
        args = topic.shape.from_wire(wire, self.adopt)
        for callback in topic.callbacks():
            try:
                callback(*args)
            except Exception as error:
                # To raise it would lose the result of a call that has nothing to do with it.
                sys.excepthook(type(error), error, error.__traceback__)

    def do_events(self, seconds: float | None) -> int:
        before = self.topics.delivered
        for wait in waits(seconds):
            end = time.monotonic() + wait
            while True:
                with self._lock:
                    if self.closed:
                        raise closed()
                    self.is_linked()
                    self._deliver()
                    if self.topics.delivered > before or self._delivering:
                        return self.topics.delivered - before
                if (left := end - time.monotonic()) <= 0:
                    break
                self._link.pause(min(left, _PAUSE_SECONDS))
            for topic in list(self.topics.by_key.values()) if wait else ():
                with self.topics.checking(topic):
                    self.call("rpc.subscribe", *topic.key)
        return self.topics.delivered - before

    def close(self) -> None:
        with self._lock:
            self.closed = True
            self._link.close()

    def forget_parent(self) -> None:
        """A forked child would read its parent's answers. It gets a session of its own."""
        self._lock = threading.RLock()
        self._in_call = self._delivering = False
        self._link.close()


_CONNECTIONS: weakref.WeakSet[Connection] = weakref.WeakSet()


def _after_fork() -> None:
    for connection in _CONNECTIONS:
        connection.forget_parent()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
