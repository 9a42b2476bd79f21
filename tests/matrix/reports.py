from tests.matrix.rows import EVERYONE, Row
from tests.reports.desk import order, press
from tradeguard.alerts.models import Alert
from tradeguard.reports.models import AuditRecord
from tradeguard.reports.projector import catch_up
from tradeguard.web.engine import engine


def activity(logins):
    order(engine())
    press(engine(), "mass_cancel")
    assert catch_up(60)
    return {"seq": AuditRecord.objects.filter(participant="HKZZA").latest("seq").seq}


def presses(logins):
    for login in logins.values():
        Alert.objects.create(level="info", clearer="HKCZZA", participant="HKZZA", press=f"button:{login.pk}:1")


ROWS = [
    Row("POST /api/v1/button-reasons/", EVERYONE, {"request_id": "1", "reason": "Drill"}, setup=presses, other=404),
    Row("GET /audit/", EVERYONE),
    Row("GET /utilization/", EVERYONE),
    Row("GET /exchange-audit/", "operations"),
    Row("GET /api/v1/audit/{seq}/", EVERYONE, setup=activity, other=404),
    Row("GET /api/v1/audit/", EVERYONE),
    Row("GET /api/v1/utilization/", EVERYONE),
    Row("GET /api/v1/exchange-audit/", "operations"),
    Row("GET /api/v1/reports/audit.lis", EVERYONE),
    Row("GET /api/v1/reports/audit.xlsx", EVERYONE),
    Row("GET /api/v1/reports/utilization.lis", EVERYONE),
    Row("GET /api/v1/reports/utilization.xlsx", EVERYONE),
    Row("GET /api/v1/reports/exchange-audit.lis", "operations"),
    Row("GET /api/v1/reports/exchange-audit.xlsx", "operations"),
]
