"""What a risk parameter file would do. It replaces the arrays of its own commodities, and leaves the others'."""

from collections.abc import Mapping
from decimal import Decimal

from msgspec import to_builtins

from tradeguard.engine.analysis.credit_files.findings import NO_ARRAY, OLD_ARRAY, UNMATCHED, UNUSED, Line, Prepared
from tradeguard.engine.analysis.credit_files.proposal import Proposal
from tradeguard.engine.analysis.words import counted
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import commands
from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.span import matching, opening


def prepare(machine: StateMachine, data: bytes, rates: Mapping[str, Decimal]) -> Prepared:
    state = machine.state
    listing = {name: to_builtins(series.spec) for name, series in state.series.items() if not series.retired}
    file = opening.read(data, matching.codes(listing))
    found = matching.match(file, listing, rates)
    if not found.arrays:
        name, why = next(iter(found.missing.items()), ("", ""))
        raise Unreadable("None of its contracts is a listed series." + (name and f" For {name}: {why}."))

    steps: list[commands.SetUp] = [
        commands.Commodity(commodity=code, spread_charge=charge) for code, charge in found.spread_charges.items()
    ]
    steps += [commands.RiskArray(**array._asdict()) for array in found.arrays]
    lines = []
    for name, why in found.missing.items():
        array = state.accounts.arrays.get(state.series[name])
        if array is None:
            lines.append(Line(NO_ARRAY, name=name, text=why))
        elif array.commodity.name in found.spread_charges:
            # Two files' scenarios are not the same moves, so an old array must not offset new ones.
            steps.append(commands.Remove(what="risk_array", name=name))
            lines.append(Line(NO_ARRAY, name=name, text=f"{why}. It loses the array that it had"))
        else:
            lines.append(Line(OLD_ARRAY, name=name, text=why))
    bare = sum(line.what == NO_ARRAY for line in lines)
    lines += [Line(UNMATCHED, contract.line, name=matching.describe(contract)) for contract in found.unmatched]
    lines += [Line(UNUSED, name=what, text=f"{count:,}") for what, count in file.unused.items()]
    lines += [
        Line(UNUSED, name=f"Contracts of {code}, which is not listed", text=f"{count:,}")
        for code, count in file.others.items()
    ]

    proposal = Proposal(machine, state.accounts.by_name.values())
    proposal.apply(steps)
    dated = file.business_date.isoformat() if file.business_date else None
    summary = (
        f"{counted(len(found.arrays), 'array')} in {counted(len(found.spread_charges), 'commodity', 'commodities')}"
        f"{f', for {dated}' if dated else ''}. {counted(bare, 'series is', 'series are')} left with none."
    )
    return proposal.prepared(steps, lines, summary, found.notes, file_date=dated)
