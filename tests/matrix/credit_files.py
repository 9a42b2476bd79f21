"""The rows of the credit app's files."""

from tests.credit.files import ARRAYS
from tests.matrix.rows import Row, open_accounts
from tradeguard.credit import previews
from tradeguard.credit.models import CreditFile

POSITIONS, RISK = "/api/v1/credit/positions-files/", "/api/v1/credit/risk-files/"


def a_waiting_file(logins):
    """The first is previewed, which takes a process, and the others are its copies."""
    file = CreditFile.objects.filter(author="approver").first()
    if file is None:
        open_accounts(logins)
        data = b"Account,Equity\nA1,1"
        file = previews.preview(logins["approver"], "positions", data, "", after_hours="included", accounts="all")
    file.pk, file.state = None, CreditFile.State.WAITING
    file.save()
    return {"id": file.pk}


def the_risk_file(logins):
    return {"id": CreditFile.objects.filter(kind="risk").latest("id").pk}


def ours(request, body=None):
    return Row(request, "manager", body, setup=a_waiting_file, other=404)


ROWS = [
    Row("GET /credit/positions-files/", "manager"),
    Row("GET /credit/risk-files/", "manager operations"),
    ours(f"GET {POSITIONS}{{id}}/"),
    ours(f"GET {POSITIONS}{{id}}/report.csv"),
    ours(f"POST {POSITIONS}{{id}}/reject/", {}),
    ours(f"POST {POSITIONS}{{id}}/load/", {}),
    Row(f"GET {POSITIONS}", "manager"),
    Row(f"POST {POSITIONS}?after_hours=included", "manager", b"Account,Equity\nA1,2", other=400),
    Row("GET /api/v1/credit/positions.csv", "manager"),
    Row("GET /api/v1/credit/positions.xlsx", "manager"),
    Row(f"POST {RISK}", "operations", ARRAYS),
    Row(f"GET {RISK}{{id}}/", "operations", setup=the_risk_file),
    Row(f"GET {RISK}{{id}}/report.csv", "operations", setup=the_risk_file),
    Row(f"POST {RISK}{{id}}/load/", "operations", {}, setup=the_risk_file),
    Row(f"GET {RISK}", "manager operations"),
]
