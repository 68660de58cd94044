"""Objects whose calls are awaited. The generated classes are built on these."""

from __future__ import annotations

import itertools
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar

from ._component import component_of
from ._error import UsefulError
from ._progress import Pace, cancelled
from ._stand_in import PAGE_ITEMS, StandIn
from ._topics import Topic

if TYPE_CHECKING:
    from ._async_connection import AsyncConnection

_Self = TypeVar("_Self", bound="AsyncRemoteObject")
_Item = TypeVar("_Item")
_Args = ParamSpec("_Args")


class AsyncRemoteObject(StandIn):
    """An object in the server. It is released by `async with`, by `release()`, or when nothing refers to it."""

    _session: AsyncConnection

    def __init__(self, app: AsyncClient) -> None:
        """Gives the object of a global class."""
        self._open_global(app._session)

    async def call(self, name: str, /, *args: object, **named: object) -> Any:
        """Calls a member by its name, as the server or this client writes it."""
        session, reference, members = self._session, self._reference, self._class
        if reference is not None and (not reference.count or session.closed):
            self._refuse(name)
        if members is None:
            result = await session.call(self._prefix + name, *args, **named)
            self._bind()
            return result
        return await session.invoke(members[name], self._prefix, args, named)

    _call = call

    async def release(self) -> None:
        """Lets go of the object, and waits for its dispose method if that is now due. Twice changes nothing."""
        session, reference = self._session, self._reference
        if reference is not None and (count := session.references.forget(reference)):
            session.topics.remove_all(reference.id)
            if await session.is_linked():
                await session.call("rpc.release", [reference.id], [count], True)

    async def __aenter__(self: _Self) -> _Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.release()

    def _event(self, name: str) -> AsyncEvent[Any]:
        return AsyncEvent(self, name)

    async def _items(self) -> AsyncIterator[Any]:
        for start in itertools.count(1, PAGE_ITEMS):
            page = await self._call("Items", start, PAGE_ITEMS)
            for item in page:
                yield item
            if len(page) < PAGE_ITEMS:
                return

    if not TYPE_CHECKING:
        # Hidden, so that a misspelt member of a generated class is a type error.
        def __getattr__(self, name: str) -> Any:
            if not name.startswith("set_") or self._class is None or name in self._class.attributes:
                return self._late(name)
            wire_name = self._writable(name.removeprefix("set_"))

            async def setter(value: object) -> None:
                await self._call(wire_name, value)

            return setter

        def __setattr__(self, name: str, value: object) -> None:
            if not name.startswith("_") and not callable(getattr(type(self), name, None)):
                self._writable(name)
                raise AttributeError(f"An assignment cannot be awaited. Write: await thing.set_{name}(value)")
            object.__setattr__(self, name, value)


class AsyncRemoteCollection(AsyncRemoteObject):
    def __aiter__(self) -> AsyncIterator[Any]:
        return self._items()


class AsyncClient(AsyncRemoteObject):
    """What `AsyncApplication` has beside the members of its class."""

    def __init__(self, connection: AsyncConnection) -> None:
        self._open_global(connection)

    async def call(self, name: str, /, *args: object, **named: object) -> Any:
        """Calls any method by its name, such as `GetINI`, `Shop.Rates.Convert` or `rpc.status`."""
        return await self._session.call(name, *args, **named)

    async def component(self, name: str) -> Any:
        """Gives a component's enums, records and exceptions by their names, and its global objects in snake_case."""
        session = self._session
        return component_of(session.library(name, await session.call("rpc.describe", None, name)), session)

    async def do_events(self, seconds: float | None = 0) -> int:
        """Waits until callbacks have run, and returns for how many events. They run without it too.

        Args:
            seconds: How long to wait when there are none. `None` waits until there is one.
        """
        return await self._session.do_events(seconds)

    async def progress(
        self, items: Iterable[_Item] | AsyncIterable[_Item], caption: str = "", total: float | None = None
    ) -> AsyncIterator[_Item]:
        """Goes through the items with a progress window. If the user presses Cancel, it raises `Cancelled`.

        Args:
            items: Anything that can be iterated.
            caption: What is being done.
            total: How many items there are, where `len` cannot tell.
        """
        pace, done = Pace(items, total), 0
        async with await self._call("CreateObject", "Useful.Progress") as window:
            await window.set_caption(caption)
            await window.set_max(pace.total)
            async for item in items if isinstance(items, AsyncIterable) else _each(items):
                if pace.is_due() and not await window.update(done):
                    raise cancelled(done)
                yield item
                done += 1

    async def close(self) -> None:
        """Waits for the calls that have been made, and ends the session."""
        await self._session.close()

    async def release(self) -> None:
        """The same as `close`."""
        await self.close()


async def _each(items: Iterable[_Item]) -> AsyncIterator[_Item]:
    for item in items:
        yield item


class AsyncEvent(Generic[_Args]):
    """An event of one object."""

    def __init__(self, source: AsyncRemoteObject, name: str) -> None:
        self._source = source
        self._name = name

    async def subscribe(self, callback: Callable[_Args, object]) -> AsyncSubscription:
        """The callback runs on the event loop. If it is a coroutine function, the next event waits for it."""
        session, source = self._source._session, self._source
        if source._reference is None:
            source = await session.call("CreateObject", source._title)
        subscription = AsyncSubscription(session, session.topics.topic_for(source, self._name, callback))
        subscription._topic.listeners[subscription] = callback
        try:
            await session.call("rpc.subscribe", *subscription._topic.key)
        except BaseException:
            session.topics.leave(subscription._topic, subscription)
            raise
        return subscription


class AsyncSubscription:
    """One callback of one event. It lasts until it is ended or its object is released, and keeps that object."""

    def __init__(self, session: AsyncConnection, topic: Topic) -> None:
        self._session = session
        self._topic = topic

    async def unsubscribe(self) -> None:
        """The callback is not called again. The end of an `async with` block does the same."""
        session, topic = self._session, self._topic
        if topic.listeners.keys() == {self}:
            # The topic stays until the answer, to count the references in late events.
            topic.listeners[self] = lambda *_: None
            with suppress(UsefulError):
                if await session.is_linked() and len(topic.listeners) == 1:
                    await session.call("rpc.unsubscribe", *topic.key)
        session.topics.leave(topic, self)

    async def __aenter__(self) -> AsyncSubscription:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.unsubscribe()
