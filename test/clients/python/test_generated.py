"""Clients that were generated from the test classes."""

import asyncio
import importlib
import time
from datetime import date, datetime, timedelta, timezone
from pathlib import Path

import pytest

import useful


@pytest.fixture
def kinds(hosted):
    module = importlib.import_module("kinds")
    with useful.connect(**hosted["kinds"]) as app:
        yield module, module.Kinds(app)


@pytest.fixture
def awkward(hosted):
    module = importlib.import_module("awkward")
    with useful.connect(**hosted["awkward"]) as app:
        yield module, module.Module(app)


def test_a_record_goes_and_comes_with_its_dates_and_paths(kinds):
    module, remote = kinds
    due = datetime(2001, 2, 3, 4, 5, 6, 7000, timezone(timedelta(hours=2)))
    inner = module.Task(title="inner", attachments=[Path("a.txt")], scores={"x y": 1}, due=due)
    echoed = remote.echo(module.Task(title="outer", attachments=[], scores={}, subtasks=[inner]))
    assert echoed.due is None
    assert echoed.subtasks == [
        module.Task(title="inner", attachments=[str(Path.cwd() / "a.txt")], scores={"x y": 1}, due=due)
    ]


def test_a_date_without_a_zone_is_local(kinds, monkeypatch):
    monkeypatch.setenv("TZ", "JST-9")
    time.tzset()
    try:
        assert kinds[1].next_day(datetime(2001, 2, 3, 9)) == datetime(2001, 2, 4, tzinfo=timezone.utc)
        assert kinds[1].next_day(date(2001, 2, 3)) == datetime(2001, 2, 3, 15, tzinfo=timezone.utc)
    finally:
        monkeypatch.undo()
        time.tzset()


def test_defaults_and_properties_work(kinds, hosted):
    async def main():
        async with useful.aio.connect(**hosted["kinds"]) as app:
            twin = module.AsyncKinds(app)
            await twin.set_count(4)
            return await twin.count

    module, remote = kinds
    remote.count = 3
    assert (remote.count, remote.paint(module.Colour.GREEN, finish="gloss")) == (3, "2 2 gloss")
    assert asyncio.run(main()) == 4
    with pytest.raises(AttributeError):
        remote.fixed = "other"


def test_reserved_words_get_an_underscore(awkward):
    module, remote = awkward
    record = module.Type(class_="c", first_name="f", x2nd=module.Step.TRUE, list_=["l"])
    assert remote.end(next="a", from_="b", self_="c", end=False) == "a b c false "
    assert remote.class_(record) == record
    assert remote.class_(record).x2nd is module.Step.TRUE
    assert remote.grosse(module.Option.GROSSE, module.Step.NEXT, module.Ratio.HALF) == (
        module.Option.GROSSE,
        module.Step.NEXT,
        module.Ratio.HALF,
    )
    assert (remote.close(None, "x"), remote.list_((1, 2)), remote.get_x_([["a"]])) == ("1 x", [2, 1], [["a"]])
    assert remote.get_x(module.Square(kind="square", size=1)) == module.Square(kind="square", size=1)


def test_a_comment_stays_text(awkward):
    module, remote = awkward
    assert remote.end.__doc__.startswith("Holds \"\"\" and ''' and \\N{x} and \\u12 and ends with a backslash \\\n")
    assert (module.Option.__doc__, module.Type.__doc__) == ('Ends with a quote: "', "C:\\new\\user\\")
