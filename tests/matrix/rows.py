"""The rows of the role and route matrix. Each app lists its own as `ROWS` in tests/matrix/APP.py.

    ROWS = [
        Row("GET /operations/firms/", "operations"),
        Row("GET /api/v1/ptlgs/HKCZZA_HKZZA_BASE/", EVERYONE),
        Row("POST /api/v1/ptlgs/HKCZZA_HKZZA_BASE/unblock/", "manager", {"check": "EXPOSURE"}),
        Row("DELETE /api/v1/change-sets/{id}/", "manager", setup=stage_a_change, other=404),
    ]

The roles that a row names get a 2xx, or its `status`. The others get 403, and someone not logged in gets 401, or the
login page. Logins of another firm get 404 when an API request names ZZA; otherwise they are treated as their role is,
and their answer may not mention ZZA. An app's rows run in order, in one `market`.

A row names only those three roles. What the others get follows from it: see staff.py.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from tests.support import world
from tradeguard.exchange.provision import provision

EVERYONE = "manager unit operations"
PUBLIC = f"anonymous {EVERYONE}"


@dataclass(frozen=True)
class Row:
    request: str
    roles: str
    body: Any = None  # a JSON value, or the bytes of a file, or a function from `setup`'s result to either
    _: KW_ONLY
    status: int | None = None
    other: int | None = None  # what another firm gets, where the rule above doesn't give it
    setup: Callable[[Any], dict[str, Any] | None] | None = None  # takes `logins`; runs before each request; fills {}
    content_type: str = "text/csv"  # of a body of bytes

    @property
    def method(self) -> str:
        return self.request.split()[0]

    @property
    def path(self) -> str:
        return self.request.split()[1]


def open_accounts(logins):
    provision(world.accounts(), actor="set-up")
