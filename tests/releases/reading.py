"""What a stopped data folder shows its users. No job runs and the clock stands still, so the day doesn't roll."""

import json
import subprocess
import sys
from pathlib import Path

from tests.support.demo import ROOT, manage, plain_environment
from tests.support.engine import running_engine

BASE = "HKCZZA_HKZZA_BASE"
ALGO = "HKCZZA_HKZZA_ALGO"
ROUTES = {
    "manager": [
        "ptlgs/",
        *(f"ptlgs/{name}/{part}" for name in (BASE, ALGO) for part in ("", "orders/", "trades/")),
        "settings/",
        "changes/?state=history",
        "changes/?state=pending",
        "requests/",
        "alerts/",
        "audit/?date={first}",
        "audit/?date={second}",
        "utilization/?date={first}",
    ],
    "other": ["ptlgs/HKCABC_HKABC_BASE/orders/", "clearing/positions/"],
    "operations": ["exchange/participants/", "exchange/trading-ids/", "exchange/series/?q=HSI", "exchange-audit/"],
}


def read_in_new_process(folder, days, database_url=""):
    """Django's settings are tied to one data folder, so the tests' own process can't read another."""
    variables = {"TRADEGUARD_DATA": str(folder), "DATABASE_URL": database_url}
    migrated = manage("migrate", env=variables)
    assert migrated.returncode == 0, migrated.stderr
    environment = plain_environment(variables | {"DJANGO_SETTINGS_MODULE": "tradeguard.settings"})
    with running_engine(folder, "--manual-clock", database_url=database_url):
        command = [sys.executable, "-m", "tests.releases.reading", folder, *days]
        return json.loads(subprocess.run(command, env=environment, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)


def replies(get, first, second):
    """`get(role, path)` gives a status and a body."""
    found = {}
    for role, routes in ROUTES.items():
        for route in routes:
            status, found[f"{role} {route}"] = get(role, route.format(first=first, second=second))
            assert status == 200, (route, found[f"{role} {route}"])
    return found


def read(folder, *days):
    import django
    from django.test import Client

    django.setup()
    logins = json.loads((folder / "demo.json").read_text())["logins"]

    def get(role, path):
        headers = {"Authorization": f"Token {logins[role]['token']}", "Host": "localhost"}
        response = Client(headers=headers).get(f"/api/v1/{path}")
        return response.status_code, response.json()

    return replies(get, *days)


if __name__ == "__main__":
    json.dump(read(Path(sys.argv[1]), *sys.argv[2:]), sys.stdout)
