"""A workbook of 300 accounts and 2,000 series, imported into an empty installation. Target: at most 10 s.

    python benchmarks/workbook_import.py

It starts the real product. Each request is timed over HTTP until it answers, which for an import is once the engine and
the tables have all of it. The baseline is the same commands sent straight to a second empty engine as one durable
batch, with no file, checks, history or audit trail. The export is imported again, and must change nothing.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.console_support import verdict
from benchmarks.limits_import import timed
from tests.support import desk
from tests.support.demo import Demo, manage
from tests.support.engine import running_engine

TARGET_SECONDS = 10
TOKEN = """from tradeguard.web import models, tokens
print(tokens.issue_token(models.Login.objects.create_user("owner", role="owner"), "benchmark"))"""
BATCH = """import json; from tradeguard.web.models import OutboxRow
print(json.dumps(OutboxRow.objects.get(kind="exchange", actor="owner").command))"""


def workbook(accounts, series):
    sheets = desk.sheets(accounts)
    sheets["Groups"] += [[f"DESK{number}", f"Desk {number}", 10**7, 100, 50] for number in range(8)]
    sheets["Trading IDs"] += [[f"U{number}", f"Trader {number}", f"DESK{number % 8}"] for number in range(48)]
    sheets["Series"] += [
        [f"S{number}", "future", f"T{number % 20}", f"C{number % 100}"] for number in range(series - 2)
    ]
    sheets["Rates"] += [[f"S{number}", 1000, 1000, 1000] for number in range(series - 2)]
    return desk.workbook(sheets)


def in_django(demo, code):
    done = manage("shell", "--command", code, env={"TRADEGUARD_DATA": str(demo.folder)})
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1]


def engine_alone(folder, batch):
    with running_engine(folder) as process:
        start = time.perf_counter()
        assert process.client.call(batch, actor="benchmark", timeout=60)["ok"]
        return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--accounts", type=int, default=300)
    parser.add_argument("--series", type=int, default=2000)
    options = parser.parse_args()
    data = workbook(options.accounts, options.series)
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder, "product"), "--empty") as demo:
        demo.info["logins"] = {"owner": {"token": in_django(demo, TOKEN)}}
        print(f"{'Preview':28}{timed(demo, 'owner', 'POST', 'workbook/?dry_run=1', data)[0]:6.2f} s")
        seconds, reply = timed(demo, "owner", "POST", "workbook/", data)
        assert reply["in_force"] and len(demo.api("owner", "GET", "accounts/")[1]["accounts"]) == options.accounts
        print(f"{'Import':28}{seconds:6.2f} s  at most {TARGET_SECONDS} s: {verdict(seconds <= TARGET_SECONDS)}")
        batch = json.loads(in_django(demo, BATCH))
        print(f"{'Baseline: the engine alone':28}{engine_alone(Path(folder, 'engine'), batch):6.2f} s")
        took, exported = timed(demo, "owner", "GET", "workbook.xlsx")
        print(f"{'Export':28}{took:6.2f} s")
        took, again = timed(demo, "owner", "POST", "workbook/", exported)
        assert again["total"] == 0, again["text"]
        print(f"{'The export, imported again':28}{took:6.2f} s\n{len(batch['commands']):,} commands. {reply['text']}")
    return int(seconds > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
