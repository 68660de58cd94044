"""Who listens to which event, and the events that wait for their callbacks."""

from __future__ import annotations

import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, cast

from ._error import UsefulError, UsefulWarning
from ._library import RemoteClass, references_in
from ._references import References
from ._stand_in import StandIn
from ._values import Shape

MOST_WAITING = 10_000
_CHECK_EVERY_SECONDS = 2.0


@dataclass(eq=False)
class Topic:
    """One event of one object, which the server sends once for all its listeners."""

    key: tuple[str, str]
    """The object's id and the event's name."""
    shape: Shape
    source: object
    """Held so that it is not collected, which would end the subscription."""
    listeners: dict[object, Callable[..., object]] = field(default_factory=dict)

    def callbacks(self) -> Iterator[Callable[..., object]]:
        """Passes over one that an earlier one has unsubscribed."""
        return (callback for owner, callback in list(self.listeners.items()) if owner in self.listeners)


class Topics:
    def __init__(self, references: References) -> None:
        self.by_key: dict[tuple[str, str], Topic] = {}
        self.waiting: deque[tuple[Topic, list[Any]]] = deque()
        self.delivered = 0
        self._references = references
        self._dropped = 0

    def receive(self, event: dict[str, Any]) -> None:
        self._dropped += event.get("dropped", 0)
        if topic := self.by_key.get((event["object"], event["event"])):
            self.waiting.append((topic, event["args"]))
        if len(self.waiting) > MOST_WAITING:
            topic, args = self.waiting.popleft()
            self._dropped += 1
            if topic.shape.has_objects:
                self._references.collected.extend(
                    (one["$object"], 1) for one in references_in(args) if "$object" in one
                )

    def take(self) -> tuple[Topic, list[Any]]:
        if dropped := self._dropped:
            self._dropped = 0
            warnings.warn(f"Events were dropped, since this program did not keep up: {dropped}.", UsefulWarning, 2)
        self.delivered += 1
        return self.waiting.popleft()

    def topic_for(self, source: StandIn, event: str, callback: object) -> Topic:
        if not callable(callback):
            raise TypeError(f"The callback of {event} must be a function.")
        key = (source._to_wire()["$object"], event)
        if key not in self.by_key:
            self.by_key[key] = Topic(key, cast(RemoteClass, source._class).event_shape(event), source)
        return self.by_key[key]

    def leave(self, topic: Topic, owner: object) -> None:
        topic.listeners.pop(owner, None)
        if not topic.listeners:
            self.remove(topic)

    def remove(self, topic: Topic) -> None:
        topic.listeners.clear()
        topic.source = None
        if self.by_key.get(topic.key) is topic:
            del self.by_key[topic.key]

    @contextmanager
    def checking(self, topic: Topic) -> Iterator[None]:
        """The server does not announce that an object is lost. But to subscribe again fails only for such a one."""
        try:
            yield
        except UsefulError:
            self.remove(topic)
            raise

    def remove_all(self, object_id: str) -> None:
        for topic in [topic for key, topic in self.by_key.items() if key[0] == object_id]:
            self.remove(topic)


def waits(seconds: float | None) -> Iterator[float]:
    """Splits a wait into parts, between which the subscriptions are checked."""
    end = time.monotonic() + (float("inf") if seconds is None else seconds)
    while (left := end - time.monotonic()) > _CHECK_EVERY_SECONDS:
        yield _CHECK_EVERY_SECONDS
    yield max(left, 0)
