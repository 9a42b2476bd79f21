"""What the workbook asks of currency rates, series and margin rates. The last two are judged as one upload."""

from decimal import Decimal

from tradeguard.engine.protocol.control import Message
from tradeguard.exchange import currencies, listing, series_file, terms, uploads
from tradeguard.exchange.series_file import Line, SeriesFile
from tradeguard.exchange.workbook.job import Job
from tradeguard.exchange.workbook.reading import CURRENCIES, RATES, SERIES, Place, Record
from tradeguard.limits.models import State
from tradeguard.sheets.currencies import HKD, code, read_rate
from tradeguard.web.roles import Permission

_OF_RATES = 10**8  # added to the numbers of the lines of Rates, which is more than a sheet has


class Listings:
    def __init__(self, job: Job) -> None:
        self.job, self.allowed = job, job.may(Permission.RUN_EXCHANGE)
        self.table = currencies.rates()
        self.rates: dict[str, Decimal] = {}  # of currencies, those that change
        self.summary: uploads.Summary | None = None  # if any series changes
        self.plan = listing.Plan()
        for record in job.book.records[CURRENCIES]:
            with job.book.at(record.place):
                self._currency(record)
        file = self._read(SERIES)
        self._add_rates(file, self._read(RATES))
        if file.lines:
            self._judge(file)

    def commands(self) -> list[Message]:
        return listing.commands(self.plan.changes)

    def _currency(self, record: Record) -> None:
        currency, rate = code(record["Currency"]), read_rate(record["Rate"])
        old = self.table.get(currency)
        if self.job.is_first(record.place, f"The rate of {currency}", rate) and rate != old:
            if currency == HKD:
                raise ValueError("HKD needs no rate")
            text = f"{currency}: Currency rate, {terms.plain(old) if old else 'none'} to {terms.plain(rate)}"
            self.table[currency] = rate
            if self.job.takes(record.place, "currency rate", text, self.allowed):
                self.rates[currency] = rate

    def _read(self, sheet: str) -> SeriesFile:
        book, file = self.job.book, SeriesFile()
        if (table := book.tables.get(sheet)) and not series_file.is_blank(table, rates=sheet == RATES):
            with book.at(Place(sheet, 0)):
                file = series_file.from_table(table, rates=sheet == RATES, currency_rates=self.table)
        for line, text in file.faults:
            book.fault(Place(sheet, line), text)
        book.ignored += [f"the column {column} in {book.names[sheet]}" for column in file.ignored]
        return SeriesFile(file.lines, converted=file.converted)

    def _add_rates(self, file: SeriesFile, rates: SeriesFile) -> None:
        lines = {line.series.casefold(): line for line in reversed(file.lines)}
        known = set(map(str.casefold, uploads.next_day_listing(terms.listed()))) if rates.lines else set()
        file.converted |= rates.converted
        for number, series, fields in ((each.number, each.series, each.fields or {}) for each in rates.lines):
            with self.job.book.at(Place(RATES, number)):
                if empty := [name for name, value in fields.items() if value is None]:
                    raise ValueError(f"{series} has no {' or '.join(empty)} here")
                if series.casefold() not in lines:
                    if series.casefold() not in known:
                        raise ValueError(f"There is no series {series}")
                    file.lines.append(lines.setdefault(series.casefold(), Line(_OF_RATES + number, series, {})))
                earlier = lines[series.casefold()]
                if earlier.fields is None or any(earlier.fields.get(key) not in (None, fields[key]) for key in fields):
                    sheet, line = _place(earlier.number)
                    raise ValueError(
                        f"{series} is also in {self.job.book.names[sheet]}, line {line}, with other values"
                    )
                earlier.fields.update(fields)

    def _judge(self, file: SeriesFile) -> None:
        job = self.job
        summary, plan = uploads.judge(file, self.table, at_once_on=job.opening_day, every_row=True)
        for line, text in plan.faults:
            job.book.fault(_place(line), text)
        state = State.IN_FORCE if job.opening_day else State.STAGED
        for each in summary["changes"]:
            moves = (f"{it['field']} {it['old'] or 'none'} to {it['new'] or 'none'}" for it in each["differences"])
            text = f"{each['series']}: {', '.join(moves) if each['action'] == 'changed' else each['action']}"
            job.takes(
                _place(each["line"]), "series", ". ".join(filter(None, [text, each["caution"]])), self.allowed, state
            )
        if plan.changes and self.allowed:
            if not job.opening_day:
                uploads.refuse_one_more()
            self.summary, self.plan = summary, plan
            job.warnings += summary["conversions"]
            if summary["cautions"]:
                job.warnings.append(f"{summary['cautions']:,} of the series have a caution beside their change.")


def _place(number: int) -> Place:
    return Place(RATES, number - _OF_RATES) if number > _OF_RATES else Place(SERIES, number)
