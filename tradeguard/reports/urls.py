from django.urls import path

from tradeguard.reports.views import downloads, listings, reasons
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

REPORTS = {
    "audit": downloads.AuditReport,
    "utilization": downloads.UtilizationReport,
    "exchange-audit": downloads.ExchangeAuditReport,
}

pages = [
    page("audit/", name="audit", title="Audit trail", module="reports/audit-page.js", section="Reports"),
    page(
        "utilization/", name="utilization", title="Utilization", module="reports/utilization-page.js", section="Reports"
    ),
    page(
        "exchange-audit/",
        name="exchange-audit",
        title="Exchange audit",
        module="reports/exchange-audit-page.js",
        needs=Permission.SEE_EXCHANGE,
        section="Reports",
    ),
]
api = [
    path("audit/", listings.Audit.as_view(), name="api-audit"),
    path("audit/<int:seq>/", listings.AuditDetail.as_view(), name="api-audit-record"),
    path("button-reasons/", reasons.ButtonReasons.as_view(), name="api-button-reasons"),
    path("exchange-audit/", listings.ExchangeAudit.as_view(), name="api-exchange-audit"),
    path("utilization/", listings.Utilization.as_view(), name="api-utilization"),
    *(
        path(f"reports/{report}.{suffix}", view.as_view(workbook=suffix == "xlsx"), name=f"api-{report}-{suffix}")
        for report, view in REPORTS.items()
        for suffix in ("lis", "xlsx")
    ),
]
