import re
from pathlib import Path

from tests.engine.wire import Wire
from tradeguard.engine.protocol.commands import COMMANDS
from tradeguard.engine.protocol.limits import OF_ACCOUNTS, OF_GROUPS

DOCS = Path(__file__).parents[2] / "docs"


def test_the_example_of_the_commands_page_runs_as_shown():
    exchanges = re.findall(r"^> (.*)\n< (.*)$", (DOCS / "commands.md").read_text(), re.MULTILINE)
    machine = Wire().machine
    assert exchanges and [(line, machine.apply_line(line.encode()).decode()) for line, _ in exchanges] == exchanges


def test_every_command_and_limit_is_in_the_manual():
    ops = [each.__struct_config__.tag for each in COMMANDS]
    for page, names in (("commands.md", ops), ("rules.md", OF_GROUPS), ("credit.md", OF_ACCOUNTS)):
        assert set(names) <= set(re.findall(r"`(\w+)`", (DOCS / page).read_text()))
