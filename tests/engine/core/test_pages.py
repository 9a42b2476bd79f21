"""Every page that comes from an index or from the top of a book, held to what reading everything gives."""

import random

import pytest

from tests.engine.credit.test_properties import Run
from tests.engine.credit.test_with_the_market import CreditDay, add_accounts
from tests.engine.market.floor import FAR, NEAR, SPREAD
from tradeguard.engine.core import views
from tradeguard.engine.core.finished import order_of
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.market import auction, error_trades, opening, screens


def scopes(state):
    """Each with whether it lists an order, or a trade's side, that stands in an account."""

    def of_groups(groups):
        return lambda order, _, traded: (
            order.trading_id.group in groups or (traded and order.block_trade and order.stake.group in groups)
        )

    groups = state.groups.values()
    for field, attribute in (("ptlg", "name"), ("participant", "participant"), ("clearer", "clearer")):
        for name in sorted({getattr(group, attribute) for group in groups}):
            yield {field: name}, of_groups([group for group in groups if getattr(group, attribute) == name])
    for group in groups:
        own = [each for each in groups if each.participant == group.participant]
        yield {"clearer": group.clearer, "participants": [group.participant]}, of_groups(own)
    for user in state.trading_ids.values():
        yield {"user": user.name}, lambda order, *_, user=user: order.trading_id is user
    for top in state.accounts.by_name.values():
        yield {"account": top.name}, lambda _, account, __, top=top: account and account.is_within(top)


def assert_page(wire, rng, op, scope, rows):
    offset, limit = rng.choice([0, rng.randint(0, len(rows) + 1)]), rng.choice([0, 1, 3, 500])
    reply = wire.ok(op, **scope, offset=offset, limit=limit)
    assert (reply[op], reply["total"]) == (rows[offset : offset + limit], len(rows)), (op, scope, offset, limit)


def assert_listings(wire, rng):
    state = wire.machine.state
    sides = [
        (trade, order_of(state, trade, buy), buy) for trade in state.trades.newest_first() for buy in (True, False)
    ]
    members = [each for group in state.groups for each in state.members[group]]
    live = sorted([order for each in members for order in each.live()[::-1]], key=lambda order: -order.at)
    for scope, lists in scopes(state):
        trades = [
            views.trade_row(state, trade, order, buy, "account" in scope)
            for trade, order, buy in sides
            if order and lists(order, trade.account(buy), True)
        ]
        assert_page(wire, rng, "trades", scope, trades)
        orders = [views.order_row(state, order) for order in live if lists(order, order.account, False)]
        assert_page(wire, rng, "orders", scope, orders)


@pytest.mark.parametrize("matching", ["internal", "external"])
@pytest.mark.parametrize("seed", range(2))
def test_orders_and_trades_through_block_trades_corrections_moves_rolls_and_restarts(seed, matching):
    run, rng, most = Run(seed, matching), random.Random(seed), 0
    run.traffic.mix |= {"block": 20, "account_limit": 0, "account_button": 0, "ease": 0, "new_day": 0}
    for number, command in enumerate(run.traffic.commands(260)):
        if run.wire.send(**command)["ok"]:
            run.follow(command)
        if number == 130:
            move = run.traffic.user("p1", "P_ALGO") | {"account": "A"}
            run.wire.ok("batch", commands=[move, {"op": "roll", "date": "2026-11-17"}])
        if number % 70 == 69:
            run.wire.restart()
        if number % 12 == 11:
            assert_listings(run.wire, rng)
        most = max(most, len(run.wire.machine.state.trades))
    assert most > 15


def assert_give_ups(floor, rng):
    state, bookings = floor.machine.state, floor.machine.state.market.market.bookings
    for participant in ("PA", "PB"):
        expected = [
            (buy in bookings[trade.number].taken_up, trade.number, "buy" if buy else "sell")
            for trade in state.trades.newest_first()
            for buy in (True, False)
            if (order := order_of(state, trade, buy)) and order.terms.give_up and not trade.busted
            if participant in (order.terms.give_up, order.trading_id.group.participant)
        ]
        rows = floor.ok("give_ups", participant=participant)["give_ups"]
        assert [(row["taken"], row["trade"], row["side"]) for row in rows] == sorted(expected, key=lambda row: row[0])
        assert_page(floor, rng, "give_ups", {"participant": participant}, rows)


def assert_screens(floor, rng):
    state, market = floor.machine.state, floor.machine.state.market.market
    limit, everyones = rng.randint(1, 6), floor.ok("accounts")["positions"]
    assert floor.ok("ticker", underlying="HSI", limit=limit) == floor.ok("ticker", limit=limit)
    for field, name in (("participant", "PC"), ("clearer", "CB")):
        assert floor.ok("accounts", **{field: name})["positions"] == [row for row in everyones if row[field] == name]
    quoted = any(order.level and not order.series.name.startswith("TMC") for order in floor.machine.live_orders())
    assert [(row["tmc"], row["quoted"]) for row in floor.ok("phases")["underlyings"]] == [(True, quoted)]
    for name in (NEAR, FAR, SPREAD):
        listing, book, depth = market.listings[name], floor.ok("book", series=name), floor.ok("depth", series=name)
        series = listing.series
        assert (depth["bids"], depth["asks"]) == (book["bids"][: screens.DEPTH], book["asks"][: screens.DEPTH])
        trades = [trade for trade in state.trades if trade.series is series and not trade.busted]
        prices = [trade.price for trade in trades]
        assert error_trades.day_range(listing) == ((min(prices), max(prices)) if prices else None)
        assert series.last_trade == (trades[-1].number if trades else 0)
        bids, asks = ([(each.price, each.qty) for each in series.book.side(buy).levels()] for buy in (True, False))
        waiting = [opening.auction_qty(listing, buy) for buy in (True, False)]
        near = series.settlement if series.last_price is None else series.last_price
        assert opening.calculate(listing) == auction.opening_price(bids, asks, *waiting, near)
        if opening.is_crossed(series):
            assert sum(qty for _, qty in book["bids"]) == sum(qty for _, qty in bids)


@pytest.mark.parametrize("seed", range(3))
def test_the_markets_screens_through_auctions_baits_give_ups_and_cancelled_trades(seed, monkeypatch):
    monkeypatch.setattr(screens, "DEPTH", 2)
    day, rng = CreditDay(seed), random.Random(seed)
    floor = day.floor
    add_accounts(floor)
    day.twin = StateMachine.restore(floor.machine.snapshot())
    for number in range(400):
        day.step()
        if number % 100 == 99:
            floor.restart()
        if number % 4 == 3:
            assert_screens(floor, rng)
            assert_give_ups(floor, rng)
        if number % 20 == 19:
            assert_listings(floor, rng)
    assert floor.machine.state.monitor.last_trade > 15
