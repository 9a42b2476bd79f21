"""What a morning's file would do to one clearer's accounts, and those accounts as such a file."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from tradeguard.engine.analysis.credit_files.findings import EQUITY, POSITION, PRICE, Line, Prepared
from tradeguard.engine.analysis.credit_files.proposal import Faulty, Proposal
from tradeguard.engine.analysis.words import counted
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import EXACT_DECIMALS, Account
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.numbers import MAX_MONEY, MAX_QTY, format_cents, format_price
from tradeguard.sheets import positions_file, writing
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.positions_file import MAX_FAULTS, Position, PositionsFile

_CENT = 10 ** (EXACT_DECIMALS - 2)


class Opening(NamedTuple):
    """A position as the day began."""

    qty: int = 0
    cost: int | None = 0  # None until its series has a mark

    @property
    def price(self) -> str:
        return format_price(self.cost // self.qty) if self.qty and self.cost is not None else ""


def _opening(account: Account, series: str) -> Opening:
    holding = account.holdings.get(series)
    return (
        Opening() if holding is None else Opening(holding.opening, None if holding.unpriced else holding.opening_cost)
    )


def _equity(account: Account) -> int:
    """In cents, which is as much as a file can say."""
    return int((account.exact_opening() + _CENT // 2) // _CENT)


def _accounts_of(state: State, clearer: str) -> list[Account]:
    return [account for _, account in sorted(state.accounts.by_name.items()) if account.clearer == clearer]


class Statement:
    """A file's rows, by the accounts and series that they name. Raises Faulty."""

    def __init__(self, state: State, accounts: list[Account], file: PositionsFile) -> None:
        self.positions: dict[tuple[Account, str], Position] = {}
        self.equities: dict[Account, tuple[int, Decimal]] = {}
        self.named: set[Account] = set()
        self.merged = 0  # rows that were added to an earlier one
        self._state = state
        self._series = _by_spelling((name, name) for name, series in state.series.items() if not series.retired)
        self._names = {account.name: account for account in accounts}
        self._accounts = _by_spelling(
            (spelling, account.name)
            for account in accounts
            for spelling in (account.name, account.code, account.name.removeprefix(f"{account.clearer}_"))
        )
        self._currencies: set[tuple[Account, str]] = set()
        faults = dict(file.faults)
        rows: list[Position | positions_file.Equity] = [*file.positions, *file.equities]
        for row in rows:
            try:
                account = self._account(row.account)
                self._hold(account, row) if isinstance(row, Position) else self._fund(account, row)
            except ValueError as error:
                faults.setdefault(row.line, str(error))
                if len(faults) > 2 * MAX_FAULTS:
                    break
        if faults:
            raise Faulty(list(faults.items()))

    def _account(self, cell: str) -> Account:
        found = {cell} if cell in self._names else self._accounts.get(cell.upper(), set())
        if not found:
            raise ValueError(f"{quoted(cell)} is not one of your accounts.")
        if len(found) > 1:
            raise ValueError(f"{quoted(cell)} could be {' or '.join(sorted(found)[:2])}. Give the whole name.")
        account = self._names[min(found)]
        if account.participant is None:
            raise ValueError(f"{account.name} only sums the accounts below it, and holds nothing itself.")
        self.named.add(account)
        return account

    def _hold(self, account: Account, row: Position) -> None:
        found = self._series.get(row.series.upper(), set())
        name = row.series if row.series in found else min(found) if len(found) == 1 else ""
        if not name:
            if row.qty:
                raise ValueError(f"{quoted(row.series)} is not a listed series.")
            return
        if self._state.series[name].legs:
            raise ValueError(f"{name} is a combination. Give the positions in its legs.")
        if row.price and row.price.startswith("-"):
            raise ValueError("Price: it can't be negative.")
        if earlier := self.positions.get((account, name)):
            if row.price and earlier.price and row.price != earlier.price:
                raise ValueError(f"{account.name} has {name} on line {earlier.line} too, at another price.")
            row = earlier._replace(qty=earlier.qty + row.qty, price=earlier.price or row.price)
            if abs(row.qty) > MAX_QTY:
                raise ValueError(f"With line {earlier.line}, the position is more than {MAX_QTY:,}.")
            self.merged += 1
        self.positions[account, name] = row

    def _fund(self, account: Account, row: positions_file.Equity) -> None:
        line, amount = self.equities.get(account, (row.line, Decimal(0)))
        if (account, row.currency) in self._currencies:
            raise ValueError(f"The equity of {account.name} is on line {line} too, under another of its names.")
        if abs(amount + row.amount) > MAX_MONEY:
            raise ValueError(f"The equity of {account.name} is more than {MAX_MONEY:,} in HKD.")
        self._currencies.add((account, row.currency))
        self.equities[account] = line, amount + row.amount


def _by_spelling(pairs: Iterator[tuple[str, str]]) -> dict[str, set[str]]:
    names = defaultdict(set)
    for spelling, name in pairs:
        names[spelling.upper()].add(name)
    return names


def prepare(
    machine: StateMachine, data: bytes, rates: Mapping[str, Decimal], clearer: str, after_hours: str, accounts: str
) -> Prepared:
    """All of the file is tried, and only the commands that made a difference are kept."""
    file, own = positions_file.read(data, rates), _accounts_of(machine.state, clearer)
    statement, add = Statement(machine.state, own, file), after_hours == "excluded"
    covered = [each for each in own if file.has_positions and (accounts == "all" or each in statement.named)]
    held = [
        (each, name) for each in covered for name, it in sorted(each.holdings.items()) if it.opening or it.last_night
    ]
    openings = {key: _opening(*key) for key in (*statement.positions, *held)}
    equities = {account: _equity(account) for account in statement.equities}
    holdings = {key: _holding(*key, statement.positions.get(key), was, add) for key, was in openings.items()}
    fundings = {
        account: commands.Equity(account=account.name, amount=f"{amount:f}", add_after_hours=add)
        for account, (_, amount) in statement.equities.items()
    }
    proposal = Proposal(machine, own)
    proposal.apply([*filter(None, holdings.values()), *fundings.values()])

    steps: list[commands.SetUp] = []
    lines: list[Line] = []
    for (account, name), holding in holdings.items():
        was, now, row = openings[account, name], _opening(account, name), statement.positions.get((account, name))
        if holding and now != was:
            steps.append(holding)
            lines += _position_lines(account.name, name, row, was, now)
    loosens = bool(steps)  # any other position leaves more room on one side, and any other price may hide a loss
    for account, cents in equities.items():
        if _equity(account) != cents:
            (line, amount), after = statement.equities[account], format_cents(_equity(account))
            text = "" if Decimal(after) == amount else f"The file's {amount:,f}, and the after-hours session's profit"
            steps.append(fundings[account])
            lines.append(Line(EQUITY, line, account.name, "", format_cents(cents), after, text))
            loosens |= _equity(account) > cents
    notes = _notes(file, statement, [each for each in own if each.participant])
    return proposal.prepared(steps, lines, _summary(lines, add), notes, loosens=loosens)


def _holding(account: Account, series: str, row: Position | None, was: Opening, add: bool) -> commands.Holding | None:
    """A position that is as we have it keeps our price, unless the file gives one."""
    qty, price = (row.qty, row.price) if row else (0, None)
    night = account.holdings[series].last_night if add and series in account.holdings else 0
    if price is None and qty + night == was.qty:
        return None
    return commands.Holding(account=account.name, series=series, qty=qty, price=price, add_after_hours=add)


def _position_lines(account: str, series: str, row: Position | None, was: Opening, now: Opening) -> Iterator[Line]:
    line, said = (row.line, row.qty) if row else (None, 0)
    if now.qty != was.qty:
        texts = [] if row else ["The file leaves it out"]
        texts += [f"{now.qty - said:+,} from the after-hours session"] if now.qty != said else []
        texts += [f"At {Decimal(now.price):,f}"] if now.price and not was.qty else []
        yield Line(POSITION, line, account, series, str(was.qty), str(now.qty), ". ".join(texts))
    if now.qty == was.qty or (was.qty and now.qty and now.price != was.price):
        text = "" if now.qty == said else "Averaged with the after-hours session's trades"
        yield Line(PRICE, line, account, series, was.price, now.price, text)


def _summary(lines: list[Line], add: bool) -> str:
    counts = Counter(line.what for line in lines)
    nouns = ((POSITION, "position", ""), (EQUITY, "equity", "equities"), (PRICE, "price", ""))
    changed = ", ".join(counted(counts[what], *words) for what, *words in nouns if counts[what])
    session = "The after-hours session is added." if add else "The file includes the after-hours session."
    return f"Differences: {changed or 'none'}. {session}"


def _notes(file: PositionsFile, statement: Statement, trading: list[Account]) -> list[str]:
    notes = [f"Columns that are not read: {', '.join(cell[:100] for cell in file.ignored)}."] if file.ignored else []
    if not file.has_positions:
        notes.append("The file has no column of series, so positions stay as they are.")
    if statement.merged:
        notes.append(f"Rows that repeat an account and a series are added together: {statement.merged:,}.")
    if unpriced := sum(1 for row in statement.positions.values() if row.qty and not row.price):
        notes.append(f"The file gives no price for {counted(unpriced, 'position')}, so profit is counted from ours.")
    if kept := sum(account not in statement.equities for account in trading):
        notes.append(f"The file gives no equity for {counted(kept, 'account')}, so that stays as it is.")
    if foreign := sorted({row.currency for row in file.equities} - {"HKD"}):
        notes.append(f"Equity in {', '.join(foreign)} is converted to HKD at the exchange's rates.")
    return notes


def export(state: State, clearer: str, form: str) -> bytes:
    """A price that is no exact average is left empty, which keeps it when the file is loaded."""
    rows: list[writing.Cells] = [positions_file.HEADER]
    for account in _accounts_of(state, clearer):
        if account.participant is not None:
            rows.append((account.name, "", "", "", Decimal(format_cents(_equity(account))), "HKD"))
        for name in sorted(account.holdings):
            qty, cost = opening = _opening(account, name)
            if qty:
                rows.append((account.name, name, qty, "" if cost is None or cost % qty else Decimal(opening.price)))
    if form == "xlsx":
        return writing.xlsx_bytes(rows, title="Positions", widths=(28, 22, 12, 14, 20, 10))
    return writing.csv_bytes((*row, "", "")[:6] for row in rows)
