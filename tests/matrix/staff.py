"""What a row implies for the roles that it doesn't name.

Each is held to the role that it is like, and gets no more than that. An auditor changes nothing but its own login.
`other_desk` manages HKZZAMM, of the same clearer: it may neither hear of HKZZA or a parent account, nor change anything
that a row names, since the rows are about HKZZA or the whole clearer.

A change that one of these may make is not sent, since most can be made only once. tests/web/test_staff.py makes some.
"""

import re

from tests.support import world
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

STAFF = {  # its role, firm and participants, and the roles that it is like
    "owner": ("owner", "HKCZZA", [], "manager operations"),
    "desk": ("desk", "HKCZZA", ["HKZZA"], "manager"),
    "other_desk": ("desk", "HKCZZA", ["HKZZAMM"], "manager"),
    "auditor": ("auditor", "HKCZZA", [], "manager"),
    "other_auditor": ("auditor", "HKCABC", [], "manager"),
    "administrator": ("administrator", "HKCZZA", [], "manager"),
    "exchange_auditor": ("exchange_auditor", "", [], "operations"),
}
PARENTS = f"{world.FIRM}|{world.CLIENTS}"
HIDDEN = {
    "desk": re.compile(rf"HKZZAMM|ZZM\d|HKC?ABC_|{world.HOUSE}|{PARENTS}"),
    "other_desk": re.compile(rf"HKZZA(?!MM)|ZZA\d|{world.ACCOUNT}|{world.SIBLING}|{PARENTS}"),
    "other_auditor": re.compile("ZZA"),
}
# Requests that are no GET, and yet change nothing that another login can see.
OWN = re.compile(r"/login/|/logout/|/api/v1/(me|sounds|why|what-if|market/strategy)/")
A_CLEARERS_LOGINS = re.compile(r"GET (/operations/logins/|/api/v1/exchange/(logins|accesses|roles)/)$")
GUARDING = re.compile(r"POST /api/v1/exchange/logins/\w+/(unlock|log-out|revoke)/$")
BY_LINE = ("/api/v1/workbook/",)  # each line needs its own right, and the row's file has none
ADMITTED, REFUSED, SHUT_OUT = "as the row says", "403", "400, 403 or 404"


def logins():
    return {
        who: Login.objects.create_user(who, role=role, firm=firm, participants=participants)
        for who, (role, firm, participants, _) in STAFF.items()
    }


def _needs(view, method):
    if not hasattr(view, "cls"):
        return getattr(view, "needs", Permission.OWN_LOGIN)
    return view.initkwargs.get("needs", view.cls.needs)[method]


def expected(row, who, view):
    """None if it is not to be sent."""
    role, _, _, like = STAFF[who]
    harmless = row.method == "GET" or OWN.match(row.path)
    if role in ("auditor", "administrator") and A_CLEARERS_LOGINS.match(row.request):
        return ADMITTED
    if role == "administrator" and GUARDING.match(row.request):
        return None
    if set(like.split()).isdisjoint(row.roles.split()) or (role not in ("owner", "desk") and not harmless):
        return REFUSED
    if not Login(role=role).may(_needs(view, row.method)):
        # Only what is for a clearer's or the exchange's own staff may be kept from them.
        return ADMITTED if role == "owner" or (harmless and "unit" in row.roles and like in row.roles) else REFUSED
    if harmless:
        return ADMITTED if row.method == "GET" or who != "owner" else None
    return SHUT_OUT if who == "other_desk" and row.path not in BY_LINE else None


def fault(row, who, expected, asked, status, text):
    hidden = HIDDEN.get(who)
    named = hidden and row.path.startswith("/api/") and hidden.search(asked)
    if expected == ADMITTED and (named or (row.other and who.startswith("other_"))):
        expected = SHUT_OUT
    elif expected == SHUT_OUT and "unit" in row.roles and not (named or row.other):
        expected = ADMITTED  # what even a Trading Unit may do concerns no whole clearer
    fits = {
        ADMITTED: status == row.status if row.status else 200 <= status < 300,
        REFUSED: status == 403,
        SHUT_OUT: status in (400, 403, 404),
    }
    someone_elses = expected == ADMITTED and status == 404 and "{" in row.path  # such as another login's preview
    if not (fits[expected] or someone_elses):
        return f"{status}, not {expected}"
    shown = {name for name in hidden.findall(text) if name not in asked} if hidden else ()
    if shown and "anonymous" not in row.roles and "/schema/" not in row.path:
        return f"it is shown {sorted(shown)}"
    return None
