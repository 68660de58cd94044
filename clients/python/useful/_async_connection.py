"""Calls on the running event loop. Any number can be in flight, and they take effect in the order made."""

from __future__ import annotations

import asyncio
import inspect
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from ._async_link import AsyncLink, Message
from ._async_objects import AsyncRemoteCollection, AsyncRemoteObject
from ._discovery import Target
from ._error import UsefulError, closed, not_carried_out
from ._frames import check_size
from ._members import Member
from ._session import Session
from ._topics import waits


class AsyncConnection(Session):
    """When the server has gone, the next call finds or starts another. No call that it may have got is sent twice."""

    def __init__(self, target: Target) -> None:
        super().__init__((AsyncRemoteObject, AsyncRemoteCollection), "async")
        self._target = target
        self._move_here()

    def _move_here(self) -> None:
        self._loop, self._process = asyncio.get_running_loop(), os.getpid()
        # First come, first served, which keeps calls in order while they wait for a connection.
        self._lock = asyncio.Lock()
        self._link: AsyncLink | None = None
        self._connecting: asyncio.Task[UsefulError | None] | None = None
        self._delivering: asyncio.Task[None] | None = None
        self._has_delivered = asyncio.Event()
        self._will_release = False

    def _check_loop(self) -> None:
        if self._loop is asyncio.get_running_loop():
            return
        if self._process == os.getpid() and not self._loop.is_closed():
            raise RuntimeError("This client belongs to another event loop. Connect once in each.")
        self._move_here()

    @staticmethod
    async def open(target: Target) -> AsyncConnection:
        connection = AsyncConnection(target)
        await connection._usable_link()
        return connection

    async def _usable_link(self) -> AsyncLink:
        while self._connecting or not self._link or not await self._link.is_usable():
            if error := await asyncio.shield(self._reconnect()):
                raise error
        return self._link

    def _reconnect(self) -> asyncio.Task[UsefulError | None]:
        """A task of its own, because other calls wait for it when its first caller is cancelled."""
        self._connecting = self._connecting or self._loop.create_task(self._replace_link())
        return self._connecting

    async def _replace_link(self) -> UsefulError | None:
        old = self._link
        try:
            if old:
                await old.close()
            self._link = None
            server = await asyncio.to_thread(self._target.locate)
            self._link = await AsyncLink.open(server.address, self._reconnect, self._on_event)
            self.libraries.add(server.libraries)
        except UsefulError as error:
            return error
        finally:
            self._connecting = None
            self._send_again(old.turned_away if old else [])
        return None

    def _send_again(self, messages: list[Message]) -> None:
        for message in messages:
            if message.answer.done():
                continue
            if self._link:
                self._link.send(message)
            else:
                message.answer.set_exception(not_carried_out())

    async def exchange(self, payload: bytes, numbers: Sequence[int]) -> Any:
        """Sends a message that holds the calls with these ids, and returns its answer."""
        check_size(payload)
        self._check_loop()
        message = Message(payload, numbers, self._loop.create_future())
        async with self._lock:
            if self.closed:
                raise closed()
            (await self._usable_link()).send(message)
        try:
            return await message.answer
        except asyncio.CancelledError:
            if self._link:
                self._link.cancel(message)
            raise

    async def invoke(self, member: Member, prefix: str, args: Sequence[object], named: Mapping[str, object]) -> Any:
        number = next(self.numbers)
        answer = await self.exchange(member.request(number, prefix, args, named), (number,))
        if member.gives_objects:
            await self.learn_classes(answer)
        return member.result(answer, self.adopt)

    async def call(self, method: str, /, *args: object, **named: object) -> Any:
        if library := self.route(method)[2]:
            self.libraries.add(await self.call("rpc.describe", None, library))
        member, prefix, _ = self.route(method)
        return await self.invoke(member, prefix, args, named)

    async def learn_classes(self, value: object) -> None:
        for library in self.libraries.missing_for(value):
            self.libraries.add(await self.call("rpc.describe", None, library))

    async def is_linked(self) -> bool:
        """False when the session has ended, and with it all that it held."""
        self._check_loop()
        return not self.closed and self._link is not None and await self._link.is_usable()

    def _on_collected(self) -> None:
        if not self._will_release and self._process == os.getpid():
            self._will_release = True
            with suppress(RuntimeError):  # The loop is closed.
                self._loop.call_soon_threadsafe(self._release_collected)

    def _release_collected(self) -> None:
        self._will_release = False
        while self.references.collected and self._link:
            self._link.notify(self.references.release_message())

    def _on_event(self, event: dict[str, Any]) -> None:
        self.topics.receive(event)
        self._delivering = self._delivering or self._loop.create_task(self._deliver())

    async def _deliver(self) -> None:
        try:
            while self.topics.waiting:
                try:
                    await self._deliver_one()
                except Exception as error:
                    self._loop.call_exception_handler({"message": "An event was not delivered", "exception": error})
        finally:
            self._delivering = None
            self._has_delivered.set()
            self._release_collected()

    async def _deliver_one(self) -> None:
        topic, wire = self.topics.take()
        if topic.shape.has_objects:
            await self.learn_classes(wire)
        args = topic.shape.from_wire(wire, self.adopt)
        for callback in topic.callbacks():
            try:
                if inspect.isawaitable(outcome := callback(*args)):
                    await outcome
            except Exception as error:
                self._loop.call_exception_handler({"message": f"The callback {callback!r} failed", "exception": error})
        self._has_delivered.set()

    async def do_events(self, seconds: float | None) -> int:
        self._check_loop()
        before = self.topics.delivered
        for wait in waits(seconds):
            if self.closed:
                raise closed()
            self._has_delivered.clear()
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self._has_delivered.wait(), wait or 0.001)
            if self.topics.delivered > before:
                break
            for topic in list(self.topics.by_key.values()) if wait else ():
                with self.topics.checking(topic):
                    await self.call("rpc.subscribe", *topic.key)
        return self.topics.delivered - before

    async def close(self) -> None:
        self._check_loop()
        async with self._lock:
            self.closed = True
        while self._connecting or self._link:
            if self._connecting:
                await asyncio.shield(self._connecting)
            elif link := self._link:
                await link.close()
                if self._link is link and not self._connecting:
                    self._link = None
