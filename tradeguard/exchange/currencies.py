"""The table of currency rates, as other apps read it."""

from decimal import Decimal

from tradeguard.exchange.models import CurrencyRate
from tradeguard.sheets.currencies import HKD


def rates() -> dict[str, Decimal]:
    """HKD for one unit of each currency that has a rate, HKD among them."""
    return {HKD: Decimal(1), **dict(CurrencyRate.objects.values_list("currency", "rate"))}
