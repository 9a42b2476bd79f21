"""How long and how short an account may become in one tradable."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.protocol.limits import NO_LIMIT


@final
@mypyc_attr(acyclic=True)
class Total:
    def __init__(self, tradable: str, above: "Total | None") -> None:
        self.tradable: Final = tradable
        self.above = above  # the parent account's
        self.long = 0  # positions plus open purchases
        self.short = 0  # open sales less positions
        self.max_long = NO_LIMIT
        self.max_short = NO_LIMIT

    def side(self, buy: bool) -> int:
        return self.long if buy else self.short

    def limit(self, buy: bool) -> int:
        return self.max_long if buy else self.max_short

    def add(self, buy: bool, qty: int) -> None:
        """A parent takes each account's figure as at least 0, so that one's short makes no room for another's long."""
        if buy:
            before = self.long
            self.long = before + qty
        else:
            before = self.short
            self.short = before + qty
        above = self.above
        if above is not None:
            above.add(buy, qty if before >= 0 and qty > 0 else max(before + qty, 0) - max(before, 0))

    def has_room(self, buy: bool, qty: int) -> bool:
        """True only if `qty` more is within its limit and all those above it."""
        if self.long + qty > self.max_long if buy else self.short + qty > self.max_short:
            return False
        above = self.above
        return above is None or above.has_room(buy, qty)

    def move(self, above: "Total | None") -> None:
        for total, sign in ((self.above, -1), (above, 1)):
            if total is not None:
                total.add(True, sign * max(self.long, 0))
                total.add(False, sign * max(self.short, 0))
        self.above = above
