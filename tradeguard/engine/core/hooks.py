"""Where the market's rules meet the state machine. These defaults are a market that is always open.

The hooks about orders are called only for a series with `market_rules`, or an inactive or auction order.
"""

from typing import Any

from tradeguard.engine.core.book import Levels
from tradeguard.engine.core.orders import Order, Series, Trade
from tradeguard.engine.core.records import Terms
from tradeguard.engine.protocol.commands import Amend, Command
from tradeguard.engine.protocol.replies import Refusal, Reply, invalid, refuse


class Hooks:
    def apply(self, command: Command) -> Reply:
        """Any command that the state machine doesn't know. The limits are tested after it."""
        return invalid("This engine has no market")

    def admit(self, series: Series, buy: bool, price: int, tif: int, terms: Terms, inactive: bool) -> Refusal | None:
        """An order or a quote side that has passed the risk rules. It must change nothing."""
        return refuse("session", "There is no auction now") if terms.auction else None

    def admit_amend(self, order: Order, command: Amend, price: int) -> Refusal | None:
        return None

    def admit_block_trade(self, series: Series) -> Refusal | None:
        return None

    def admit_cancel(self, order: Order) -> Refusal | None:
        """What a button can't cancel now waits for `cancels.retry`."""
        return None

    def place(self, order: Order) -> bool:
        """Trade or rest an active order that is outside the book. False leaves it to `ledger.place`."""
        return False

    def withdrawn(self, order: Order) -> None:
        """The order has left the book, or would have, had it been in it."""

    def book_changed(self, series: Series) -> None:
        """Once the command has done its work, and before the limits are tested."""

    def book_additions(self, series: Series, buy: bool) -> Levels:
        """What `book` shows at each price beyond the plain book's quantity. It may be negative."""
        return []

    def traded(self) -> None:
        """There are trades after `state.cleared`, and the command has finished trading."""

    def count_trade(self, trade: Trade, sign: int) -> None:
        """With -1, a trade is about to be cancelled or corrected. With 1, it has been corrected."""

    def is_after_hours(self, series: Series) -> bool:
        """Whether clearing books a trade that is made now to the next day."""
        return False

    def taken_up(self) -> list[tuple[str, str, int, int]]:
        """Today's take-ups from outside that stand in an account: the account, series, signed quantity and price."""
        return []

    def wake(self) -> None:
        """The clock has reached a time that the market scheduled under the empty name."""

    def listing_of(self, series: Series) -> object:
        """To pass to `listed`, which then need not look it up."""
        return None

    def listed(self, series: Series, known: object = None) -> None:
        """A series is new, or was corrected."""

    def delisted(self, series: Series) -> None:
        pass

    def before_roll(self) -> None:
        """The day's orders, trades and date are still there."""

    def after_roll(self) -> None:
        """The orders that stay are counted again, and the limits are about to be tested."""

    def dump(self) -> Any:
        """The market's state as JSON values, in an order that depends on nothing but the commands applied."""
        return None

    def load(self, dumped: Any) -> None:
        """After all the rest has been restored."""
