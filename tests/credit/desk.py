"""The small tree of accounts in the `market` fixture's world, and what moves it."""

from tests.support.world import FUTURE


def do(engine, op, actor="test", **fields):
    reply = engine.call({"op": op, **fields}, actor=actor)
    assert reply["ok"], reply
    return reply


def hold(engine, account, qty, series=FUTURE):
    do(engine, "holding", account=account, series=series, qty=qty)


def account_limit(engine, account, name, value, **fields):
    do(engine, "limit", account=account, name=name, value=value, **fields)


def price(engine, mark, series=FUTURE):
    do(engine, "price", actor="feed", prices={series: mark})
