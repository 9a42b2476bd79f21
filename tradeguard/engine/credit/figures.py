"""An account's figures as replies show them."""

from tradeguard.engine.credit.account import DUST, EXACT_DECIMALS, Account
from tradeguard.engine.credit.margin import MONEY_DECIMALS
from tradeguard.engine.protocol.answers import Amount, Standing
from tradeguard.engine.protocol.numbers import format_cents, format_scaled
from tradeguard.engine.risk.gauge import BREACH, NOTICE, WARNING


def format_exact(whole: int, dust: int = 0) -> str:
    """Units of the money counters, and any dust."""
    return format_scaled(whole * DUST + dust, EXACT_DECIMALS) if dust else format_scaled(whole, MONEY_DECIMALS)


def account_figures(account: Account) -> dict[str, Amount | None]:
    dust = account.opening_dust + account.pnl_dust
    return {
        "PNL": format_exact(account.pnl, account.pnl_dust),
        "EQUITY": format_exact(account.opening + account.pnl, dust),
        "MARGIN": format_cents(account.margin),
        "WORST_MARGIN": format_cents(account.worst_margin),
        "AVAILABLE": format_exact(account.available(), dust % DUST) if account.has_line else None,
    }


def account_totals(account: Account, tradable: str) -> dict[str, Amount | None]:
    total = account.totals.get(tradable)
    return {"LONG": 0 if total is None else total.long, "SHORT": 0 if total is None else total.short}


def account_standing(account: Account) -> Standing:
    levels = [gauge.level for gauge in account.gauges()]
    return {
        "blocks": account.blocks(),
        "breaches": levels.count(BREACH) + int(account.short_of_funds),
        "warnings": levels.count(WARNING),
        "notices": levels.count(NOTICE),
    }
