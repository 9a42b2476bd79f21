"""Which series a client means, when its Symbol is not the series' own name."""

import re
from typing import Final

from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.state import State
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Fields
from tradeguard.engine.protocol.numbers import BadValue, parse_price
from tradeguard.engine.protocol.replies import Refused, invalid, refuse

_FUTURE: Final = "FUT"
_OPTIONS: Final = ("OPT", "OOF", "OOP", "OOC")  # FIX 5.0 tells options on futures, physicals and combinations apart
_OPTION_KINDS: Final = {"0": "put", "1": "call"}
_MATURITY: Final = re.compile(r"[0-9]{6}(?:[0-9]{2})?")
_MOST_NAMED: Final = 5


class Directory:
    def __init__(self) -> None:
        self._listed: dict[str, Series] = {}  # the state's, which a recovery replaces
        self._listings = 0
        # By a product's name, the kind, the expiry's month, and the strike or 0.
        self._series: dict[tuple[str, str, str, int], list[Series]] = {}

    def name_series(self, state: State, instrument: Fields) -> None:
        """Put the series' name in Symbol, which is all that the order code reads."""
        symbol, security_id = instrument.get(tags.Symbol), instrument.get(tags.SecurityID)
        security_type = instrument.get(tags.SecurityType)
        is_option = security_type in _OPTIONS
        if _names(state, symbol, is_option):
            return
        if _names(state, security_id, is_option):
            instrument.put(tags.Symbol, security_id)
        elif is_option or (security_type == _FUTURE and symbol):
            instrument.put(tags.Symbol, self._described(state, instrument, is_option))
        elif security_id and not symbol:
            instrument.put(tags.Symbol, security_id)  # to be refused by that name

    def _described(self, state: State, instrument: Fields, is_option: bool) -> str:
        product, maturity = instrument.get(tags.Symbol), _maturity(instrument)
        kind = _OPTION_KINDS.get(instrument.get(tags.PutOrCall), "") if is_option else "future"
        if not maturity or not kind or (is_option and not instrument.get(tags.StrikePrice)):
            needs = "MaturityMonthYear (200) as YYYYMM or YYYYMMDD"
            needs += ", PutOrCall (201) and StrikePrice (202)" if is_option else ""
            raise Refused(refuse("unknown_series", f"There is no series {product[:128]} without {needs}"))
        try:
            strike = parse_price(instrument.get(tags.StrikePrice), "StrikePrice (202)") if is_option else 0
        except BadValue as error:
            raise Refused(invalid(str(error))) from None
        if self._listed is not state.series or self._listings != state.listings:
            self._index(state)
        found = [
            series.name
            for series in self._series.get((product, kind, maturity[:6], strike), [])
            if not series.retired and _expiry(series).startswith(maturity)
        ]
        if len(found) == 1:
            return found[0]
        what = f"{product[:128]} {maturity} {kind}" + (f" at {instrument.get(tags.StrikePrice)}" if is_option else "")
        if found:
            text = f"{what} may be {' or '.join(sorted(found)[:_MOST_NAMED])}. Give its day, its class or its name"
        else:
            text = f"There is no series {what}"
        raise Refused(refuse("unknown_series", text))

    def _index(self, state: State) -> None:
        self._listed, self._listings, self._series = state.series, state.listings, {}
        for series in state.series.values():
            if series.spec.expiry is not None and not series.legs:
                has_strike = series.kind != "future" and series.spec.strike is not None
                strike, month = parse_price(series.spec.strike) if has_strike else 0, _expiry(series)[:6]
                for product in {series.underlying, series.class_name, series.type_name}:
                    self._series.setdefault((product, series.kind, month, strike), []).append(series)


def _names(state: State, name: str, is_option: bool) -> bool:
    """An option may be given by its future's name, and must not become an order in that future."""
    series = state.series.get(name)
    return series is not None and not (is_option and series.kind == "future")


def _expiry(series: Series) -> str:
    return str(series.spec.expiry).replace("-", "")


def _maturity(instrument: Fields) -> str:
    """YYYYMM or YYYYMMDD; "" if it is neither, or the fields disagree."""
    month, date = instrument.get(tags.MaturityMonthYear), instrument.get(tags.MaturityDate)
    if len(month) == 6 and instrument.get(tags.MaturityDay):
        month += instrument.get(tags.MaturityDay).zfill(2)
    maturity = date or month
    return maturity if _MATURITY.fullmatch(maturity) and maturity.startswith(month) else ""
