"""Objects whose calls wait for their answers. The generated classes are built on these."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar

from ._component import component_of
from ._error import UsefulError
from ._progress import Pace, cancelled
from ._stand_in import PAGE_ITEMS, StandIn
from ._topics import Topic

if TYPE_CHECKING:
    from ._connection import Connection

_Self = TypeVar("_Self", bound="RemoteObject")
_Item = TypeVar("_Item")
_Args = ParamSpec("_Args")


class RemoteObject(StandIn):
    """An object in the server. It is released by `with`, by `release()`, or when nothing refers to it any more."""

    _session: Connection

    def __init__(self, app: Client) -> None:
        """Gives the object of a global class."""
        self._open_global(app._session)

    def call(self, name: str, /, *args: object, **named: object) -> Any:
        """Calls a member by its name, as the server or this client writes it."""
        session, reference, members = self._session, self._reference, self._class
        if reference is not None and (not reference.count or session.closed):
            self._refuse(name)
        if members is None:
            result = session.call(self._prefix + name, *args, **named)
            self._bind()
            return result
        return session.invoke(members[name], self._prefix, args, named)

    _call = call

    def release(self) -> None:
        """Lets go of the object, and waits for its dispose method if that is now due. Twice changes nothing."""
        session, reference = self._session, self._reference
        if reference is not None and (count := session.references.forget(reference)):
            session.topics.remove_all(reference.id)
            if session.is_linked():
                session.call("rpc.release", [reference.id], [count], True)

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def _event(self, name: str) -> Event[Any]:
        return Event(self, name)

    def _items(self) -> Iterator[Any]:
        for start in itertools.count(1, PAGE_ITEMS):
            page = self._call("Items", start, PAGE_ITEMS)
            yield from page
            if len(page) < PAGE_ITEMS:
                return

    if not TYPE_CHECKING:
        # Hidden, so that a misspelt member of a generated class is a type error.
        __getattr__ = StandIn._late

        def __setattr__(self, name: str, value: object) -> None:
            if name.startswith("_") or hasattr(type(self), name):
                object.__setattr__(self, name, value)
            else:
                self._call(self._writable(name), value)


class RemoteCollection(RemoteObject):
    def __iter__(self) -> Iterator[Any]:
        return self._items()

    def __len__(self) -> int:
        return int(self._call("Count"))


class Client(RemoteObject):
    """What `Application` has beside the members of its class."""

    def __init__(self, connection: Connection) -> None:
        self._open_global(connection)

    def call(self, name: str, /, *args: object, **named: object) -> Any:
        """Calls any method by its name, such as `GetINI`, `Shop.Rates.Convert` or `rpc.status`."""
        return self._session.call(name, *args, **named)

    def component(self, name: str) -> Any:
        """Gives a component's enums, records and exceptions by their names, and its global objects in snake_case."""
        session = self._session
        return component_of(session.library(name, session.call("rpc.describe", None, name)), session)

    def do_events(self, seconds: float | None = 0) -> int:
        """Runs the callbacks of the events that have come, and returns how many those were.

        Args:
            seconds: How long to wait when there are none. `None` waits until there is one.
        """
        return self._session.do_events(seconds)

    def progress(self, items: Iterable[_Item], caption: str = "", total: float | None = None) -> Iterator[_Item]:
        """Goes through the items with a progress window. If the user presses Cancel, it raises `Cancelled`.

        Args:
            items: Anything that can be iterated.
            caption: What is being done.
            total: How many items there are, where `len` cannot tell.
        """
        pace = Pace(items, total)
        with self._call("CreateObject", "Useful.Progress") as window:
            window.caption, window.max = caption, pace.total
            for done, item in enumerate(items):
                if pace.is_due() and not window.update(done):
                    raise cancelled(done)
                yield item

    def close(self) -> None:
        """Waits for a call in another thread, and ends the session. A program can also just exit."""
        self._session.close()

    def release(self) -> None:
        """The same as `close`."""
        self.close()


class Event(Generic[_Args]):
    """An event of one object."""

    def __init__(self, source: RemoteObject, name: str) -> None:
        self._source = source
        self._name = name

    def subscribe(self, callback: Callable[_Args, object]) -> Subscription:
        """The callback runs in the thread that is then in a call, or in `do_events`."""
        session, source = self._source._session, self._source
        if source._reference is None:
            source = session.call("CreateObject", source._title)
        subscription = Subscription(session, session.topics.topic_for(source, self._name, callback))
        subscription._topic.listeners[subscription] = callback
        try:
            session.call("rpc.subscribe", *subscription._topic.key)
        except BaseException:
            session.topics.leave(subscription._topic, subscription)
            raise
        return subscription


class Subscription:
    """One callback of one event. It lasts until it is ended or its object is released, and keeps that object."""

    def __init__(self, session: Connection, topic: Topic) -> None:
        self._session = session
        self._topic = topic

    def unsubscribe(self) -> None:
        """The callback is not called again. The end of a `with` block does the same."""
        session, topic = self._session, self._topic
        if topic.listeners.keys() == {self} and session.is_linked():
            # The topic stays until the answer, to count the references in late events.
            topic.listeners[self] = lambda *_: None
            with suppress(UsefulError):
                session.call("rpc.unsubscribe", *topic.key)
        session.topics.leave(topic, self)

    def __enter__(self) -> Subscription:
        return self

    def __exit__(self, *_: object) -> None:
        self.unsubscribe()
