"""What the users of these tests do, through the API, and what the engine then holds."""

from itertools import count

from tests.support.world import BASE, FUTURE, PRICE
from tradeguard.web.models import AuditNote

NEW = "HKCZZA_HKZZA_NEW-1"


def limit(name, value, tradable="", ptlg=BASE, **more):
    return {"kind": "limit", "ptlg": ptlg, "name": name, "tradable": tradable, "value": value, **more}


def tomorrow(name, value, tradable="", ptlg=BASE):
    return limit(name, value, tradable, ptlg, effective="next_day")


def item(kind, name, value, ptlg=BASE):
    return {"kind": kind, "ptlg": ptlg, "tradable" if kind == "tradable" else "name": name, "value": value}


def new_group(ptlg=NEW, user="ZZA3001"):
    return [item("group", "", 1, ptlg), item("tradable", "HSIF", 1, ptlg), item("user", user, 1, ptlg)]


def of_account(account, name, value, tradable="", **more):
    return {"kind": "limit", "account": account, "name": name, "tradable": tradable, "value": value, **more}


def new_account(account, participant=None, parent=""):
    return [{"kind": "account", "account": account, "value": 1, "participant": participant}, move(account, parent)]


def move(account, parent):
    return {"kind": "parent", "account": account, "text": parent}


def rename(account, title):
    return {"kind": "title", "account": account, "text": title}


def remove(account):
    return {"kind": "account", "account": account, "value": 0}


def default(user, account, value=1):
    return {"kind": "default", "account": account, "name": user, "value": value}


def audit():
    fields = ("user", "action", "effective", "item", "old", "new")
    notes = AuditNote.objects.order_by("id")
    return [tuple(note.fields[name] for name in fields) for note in notes if note.fields["clearer"]]


class Desk:
    def __init__(self, engine, api):
        self.engine, self.api, self.ids = engine, api, count(1)

    def get(self, path, role="manager", status=200):
        return self._checked(self.api(role).get(f"/api/v1/{path}"), status)

    def post(self, path, body=None, role="manager", status=200):
        return self._checked(self.api(role).post(f"/api/v1/{path}", body), status)

    def upload(self, content, effective="intraday", role="manager", status=200, query=""):
        path = f"/api/v1/imports/?effective={effective}{query}"
        content = content.encode() if isinstance(content, str) else content
        return self._checked(self.api(role).post(path, content, content_type="text/csv"), status)

    @staticmethod
    def _checked(response, status):
        assert response.status_code == status, response.content
        return response.json() if "json" in response["Content-Type"] else response.content

    def save(self, *changes, role="manager", status=200, **terms):
        return self.post("changes/", {"changes": changes, **terms}, role, status)

    def review(self, *changes, role="manager", status=200, **terms):
        return self.post("changes/review/", {"changes": changes, **terms}, role, status)

    def approve(self, saved, role="approver", status=200):
        return self.post(f"requests/{saved['change_sets'][-1]}/approve/", None, role, status)

    def settings(self, ptlg=BASE, role="manager", status=200):
        return self.get(f"ptlgs/{ptlg}/settings/", role, status)

    def account(self, name, role="manager", status=200):
        return self.get(f"accounts/{name}/settings/", role, status)

    def accounts(self, role="manager"):
        return {each["account"]: each for each in self.get("accounts/", role)["accounts"]}

    def pending(self):
        return self.get("changes/?state=pending")["changes"]

    def confirm_all(self, role="manager", status=200):
        held = [{"id": each["id"], "hold": each["hold"]} for each in self.get("changes/?state=held")["changes"]]
        return self.post("changes/confirm/", {"changes": held}, role, status)

    def roll(self):
        return self.post("day-roll/", None, "operations")

    def call(self, op, **fields):
        return self.engine.call({"op": op, **fields}, actor="test")

    def order(self, qty, user="ZZA1234", **fields):
        terms = {"series": FUTURE, "side": "buy", "price": PRICE, **fields}
        return self.call("order", user=user, id=f"o{next(self.ids)}", qty=qty, **terms)

    def live(self, ptlg=BASE):
        return self.engine.query({"op": "group_detail", "ptlg": ptlg})

    def in_force(self, name, tradable="", ptlg=BASE):
        """A limit as the engine has it, which the settings must agree with."""
        live, settings = self.live(ptlg), self.settings(ptlg, "operations")
        value = (live["tradables"][tradable] if tradable else live)["limits"][name]
        assert value == (settings["tradables"][tradable] if tradable else settings["limits"])[name]
        return value

    def members(self, ptlg):
        return sorted(each["user"] for each in self.live(ptlg)["users"])
