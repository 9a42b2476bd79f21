"""The calculated opening price (COP)."""

from typing import NamedTuple


class Opening(NamedTuple):
    price: int
    qty: int


def opening_price(
    bids: list[tuple[int, int]], asks: list[tuple[int, int]], auction_buys: int, auction_sells: int, near: int | None
) -> Opening | None:
    """The price that trades the most, then leaves the least over, then is nearest to `near`, then is highest.

    `bids` and `asks` are the limit orders' (price, quantity), best first. There is a price only if they cross.
    """
    if not bids or not asks or bids[0][0] < asks[0][0]:
        return None
    bid_at = {price: qty for price, qty in bids if price >= asks[0][0]}
    ask_at = {price: qty for price, qty in asks if price <= bids[0][0]}
    buying = auction_buys + sum(bid_at.values())
    selling = auction_sells
    best = (0, 0, 0, 0)
    for price in sorted(bid_at.keys() | ask_at.keys()):
        selling += ask_at.get(price, 0)
        distance = 0 if near is None else abs(price - near)
        best = max(best, (min(buying, selling), -abs(buying - selling), -distance, price))
        buying -= bid_at.get(price, 0)
    return Opening(best[3], best[0])
