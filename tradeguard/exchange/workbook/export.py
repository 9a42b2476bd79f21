"""The installation as a workbook that imports again as no change, and the template."""

from collections.abc import Iterable, Iterator, Sequence

from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.engine.protocol.subjects import holder_of, subject
from tradeguard.exchange import currencies, exports, settlement, terms, titles, uploads
from tradeguard.exchange.listing import Listing
from tradeguard.exchange.models import Upload
from tradeguard.exchange.workbook import reading
from tradeguard.exchange.workbook.reading import ACCOUNTS, COLUMNS, CURRENCIES, FIRMS, GROUPS, IDS, TEMPLATES
from tradeguard.exchange.workbook.setting_sheets import limits_shown
from tradeguard.limits import files, preset
from tradeguard.limits.loading import load_seen_by
from tradeguard.sheets.currencies import HKD
from tradeguard.sheets.writing import Cells, Sheet, workbook_bytes
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

_USUAL = {
    GROUPS: ("ORDER_RATE", "GROSS_FUTURES", "NET_FUTURES", "GROSS_OPTIONS", "NET_OPTIONS"),
    ACCOUNTS: ("CREDIT_LINE", "MAX_LOSS", "MAX_MARGIN"),
}
_GUIDE = [
    ["Sheet", "What it holds"],
    [FIRMS, "A row for each participant, with its clearer. Safe preset is Y, N or its price collar in basis points."],
    [GROUPS, "Each participant has BASE. Tradables are the types or classes of series that it lists, with spaces."],
    [IDS, "What trading programs log in as. One with no group counts toward BASE. Each new one gets a secret."],
    [ACCOUNTS, "An account with a participant trades. One without holds the accounts that name it as Parent."],
    [TEMPLATES, "Limits under a name, for the Template column. A group's or an account's own cells come first."],
    [
        reading.LIMIT_ROWS,
        "Limits on one tradable, or any other, as in a limits file. Y under Remove removes a tradable.",
    ],
    [
        reading.SERIES,
        "As in a file of instruments, with margin rates in HKD a contract. Here an empty cell clears a term.",
    ],
    [reading.RATES, "Optional: series, long_umr and short_umr, if you keep margin rates apart from the series."],
    [CURRENCIES, "HKD for one unit of each other currency."],
    [],
    [
        "Limits as columns",
        "Groups, Accounts and Templates take a column for any limit: Maximum loss, or MAX_SIZE HSIF.",
    ],
    [
        "Empty cells",
        f"They change nothing. Write No limit to open a limit, and {reading.NONE} to take anything else away.",
    ],
    ["Missing rows", "They delete nothing. A sheet that is missing or hidden is not read."],
    ["Version", "An export fills it in, so that importing it can't undo a colleague's later change."],
]


def template() -> bytes:
    """A small firm, which imports as it is."""
    series = list(exports.rows(Upload.Kind.INSTRUMENTS, template=True))
    future = series[1][series[0].index("type")]
    rows: dict[str, list[Cells]] = {
        FIRMS: [["HKDW", "Dah Wah Securities", "HKCDW", "大華證券", 10, "Y"]],
        GROUPS: [["ALGO", "Algorithmic desk", "HKDW", future, "", "", 500, 50_000_000, 20_000_000]],
        IDS: [["DW1001", "Algo server", "HKDW", "ALGO", "C001"]],
        ACCOUNTS: [
            ["CLIENTS", "All clients", "", "", "", "", "", "", 5_000_000],
            ["C001", "Client 1", "HKDW", "CLIENTS", "", "Retail"],
            ["C002", "Client 2", "HKDW", "CLIENTS", "", "Retail", "", 2_000_000],
        ],
        CURRENCIES: [],
    }
    labels = {sheet: [LIMITS[name].label for name in names] for sheet, names in _USUAL.items()}
    sheets = {sheet: _sheet(sheet, each, labels.get(sheet, ())) for sheet, each in rows.items()}
    retail = _sheet(TEMPLATES, [["Retail", 500_000, 100_000]], labels[ACCOUNTS][:2])
    limits = _limits([["ALGO", "MAX_SIZE", 20, "N", future]])
    last = sheets.pop(CURRENCIES)
    return _book([*sheets.values(), retail, limits, _series(series), last])


def of(login: Login) -> bytes:
    """What can change at once is as it is today. The rest is as the roll will leave it, for so an import compares."""
    export = _Export(login)
    sheets = [export.firms(), export.groups(), export.trading_ids(), export.accounts(), export.limits()]
    if login.may(Permission.SEE_EXCHANGE):
        series: Listing = uploads.next_day_listing(settlement.in_force(terms.listed()))
        # One that names its currency follows the table, whatever rate it has until the roll.
        series |= {name: each | {terms.CURRENCY_RATE: None} for name, each in series.items() if terms.CURRENCY in each}
        rates = [
            [currency, terms.plain(rate)] for currency, rate in sorted(currencies.rates().items()) if currency != HKD
        ]
        sheets += [_series(exports.of_listing(Upload.Kind.INSTRUMENTS, series)), _sheet(CURRENCIES, rates)]
    return _book(sheets)


class _Export:
    def __init__(self, login: Login) -> None:
        self.login, self.titles, self.today = login, titles.seen_by(login), load_seen_by(login)
        self.tomorrow, tree = self.today.after_roll()[0], self.today.tree
        self.ptlgs = sorted(self.tomorrow.groups)
        self.in_tree = [holder_of(account=name) for name in sorted(tree.accounts, key=lambda it: tree.line(it)[::-1])]

    def firms(self) -> Sheet:
        names, collars, rows = self.titles, preset.collars(), []
        for firm in sorted(self.today.participants.values(), key=lambda each: (each.clearer_id, each.name)):
            clearer = firm.clearer.name
            row: Cells = [
                firm.name,
                names["participant"].get(firm.name, ""),
                clearer,
                names["clearer"].get(clearer, ""),
            ]
            collar = collars.get(clearer, "N") if self.login.sees(clearer, "") else ""
            rows.append([*row, firm.group_quota, collar])
        return _sheet(FIRMS, rows)

    def groups(self) -> Sheet:
        def cells(ptlg: str) -> Cells:
            group, tradables = self.tomorrow.groups[ptlg], " ".join(self.tomorrow.tradables_of(ptlg))
            return ptlg, self.titles["ptlg"].get(ptlg, ""), group.participant, tradables, "", group.version

        return self._with_limits(GROUPS, {ptlg: cells(ptlg) for ptlg in self.ptlgs})

    def trading_ids(self) -> Sheet:
        homes, defaults = self.tomorrow.homes, self.today.tree.defaults
        rows = [
            [user, self.titles["user"].get(user, ""), firm, homes.get(user, ""), defaults.get(user, "")]
            for user, firm in sorted(self.today.firm_of.items())
        ]
        return _sheet(IDS, rows)

    def accounts(self) -> Sheet:
        def cells(name: str) -> Cells:
            account = self.today.tree.accounts[name]
            parent = account.parent if self.login.sees(account.clearer, "") else ""
            return name, account.title, account.participant, parent, account.clearer, "", account.version

        return self._with_limits(ACCOUNTS, {holder: cells(subject(holder).name) for holder in self.in_tree})

    def limits(self) -> Sheet:
        return _limits(
            (subject(holder).name, name, value, "N", tradable)
            for holder in (*self.ptlgs, *self.in_tree)
            for (tradable, name), value in limits_shown(holder, self.today, self.tomorrow).items()
            if tradable and self.tomorrow.has_tradable(holder, tradable)
        )

    def _with_limits(self, sheet: str, rows: dict[str, Cells]) -> Sheet:
        """A column for each limit on the whole that any of them has, and for the usual ones."""
        limits = {holder: limits_shown(holder, self.today, self.tomorrow) for holder in rows}
        used = {*_USUAL[sheet], *(name for each in limits.values() for tradable, name in each if not tradable)}
        specs = [spec for name, spec in LIMITS.items() if name in used]

        def values(holder: str) -> Iterator[str | int]:
            for spec in specs:
                value = limits[holder].get(("", spec.name), spec.default)
                yield "No limit" if value == NO_LIMIT else value

        wide = [[*cells, *values(holder)] for holder, cells in rows.items()]
        return _sheet(sheet, wide, [spec.label for spec in specs])


def _sheet(title: str, rows: Sequence[Cells], limits: Sequence[str] = ()) -> Sheet:
    header = [*COLUMNS[title], *limits]
    numbers = [at for at, name in enumerate(header) if name in ("Group quota", "Version", "Rate", *limits)]
    texts = min(numbers, default=len(header))
    widths = [26 if at < min(texts, 2) else 18 for at in range(len(header))]
    return Sheet(title, [header, *rows], widths, headed=True, text_columns=texts)


def _limits(rows: Iterable[Cells]) -> Sheet:
    header = ("Group or account", *files.HEADER[1:])
    return Sheet(reading.LIMIT_ROWS, [header, *rows], (32, 26, 20, 9, 14), headed=True, text_columns=1)


def _series(rows: Iterable[Cells]) -> Sheet:
    return Sheet(reading.SERIES, rows, [16] * 22, headed=True, text_columns=1)


def _book(sheets: list[Sheet]) -> bytes:
    return workbook_bytes([Sheet(reading.READ_ME, _GUIDE, (20, 110), headed=True), *sheets])
