"""What clearing needs of a series. It outlives the series, until the last call on it is collected."""

from msgspec import Struct


class Terms(Struct, array_like=True, gc=False):
    multiplier: int
    currency_rate: int
    margin: int
    clearing_house: str
    after_hours: bool
