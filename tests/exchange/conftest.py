from datetime import UTC, datetime

import pytest

from tests.engine.gateways.fix.peer import Venue
from tradeguard.reports.models import AuditRecord
from tradeguard.web.models import AuditNote


class Operations:
    """The exchange's routes, as operations call them."""

    def __init__(self, client):
        self.client = client

    def get(self, route, **query):
        response = self.client.get(f"/api/v1/exchange/{route}", query)
        assert response.status_code == 200, response.content
        return response.json() if "json" in response["Content-Type"] else response.content

    def post(self, route, status=200, **body):
        return self._checked(self.client.post(f"/api/v1/exchange/{route}", {"reason": "Because", **body}), status)

    def upload(self, kind, content, status=200, query=""):
        data = content.encode() if isinstance(content, str) else content
        response = self.client.post(f"/api/v1/exchange/uploads/?kind={kind}{query}", data, content_type="text/csv")
        return self._checked(response, status)

    def roll(self):
        return self._checked(self.client.post("/api/v1/day-roll/", {}), 200)

    def terms(self, series):
        return next((row["terms"] for row in self.get("series/", q=series)["results"] if row["series"] == series), None)

    @staticmethod
    def _checked(response, status):
        assert response.status_code == status, response.content
        return response.json()


@pytest.fixture(scope="module")
def venue():
    venue = Venue()
    yield venue
    venue.shut()


@pytest.fixture
def operations(api):
    return Operations(api("operations"))


@pytest.fixture
def notes(db):
    """notes(item) gives the audit's entries whose item has that in it, whether or not they are in the chain yet."""

    def find(item):
        entries = [
            *AuditRecord.objects.order_by("seq").values(),
            *(note.fields for note in AuditNote.objects.order_by("id")),
        ]
        return [entry for entry in entries if item in entry["item"]]

    return find


@pytest.fixture
def order(engine):
    """order(series, qty) is the engine's reply to a buy."""
    numbers = iter(range(10**6))

    def send(series="HSIZ6", qty=1, user="ZZA1234", **more):
        command = {"op": "order", "user": user, "id": f"o{next(numbers)}", "series": series, "side": "buy", "qty": qty}
        return engine.call({**command, "price": "100", **more}, actor=user)

    return send


@pytest.fixture
def on_the_worlds_day(monkeypatch):
    """The world's series expire in December 2026, so a roll must not go to the real date."""
    monkeypatch.setattr("tradeguard.web.clock.engine_health", lambda timeout: {})  # as if it had no clock of its own
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(2026, 11, 16, 20, 0, tzinfo=UTC))
