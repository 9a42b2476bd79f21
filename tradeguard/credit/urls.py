from django.urls import URLPattern, path

from tradeguard.credit.models import CreditFile
from tradeguard.credit.views import feeds, files, flatten, live, stress
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

Kind = CreditFile.Kind


def _page(route: str, name: str, title: str, needs: Permission) -> URLPattern:
    return page(route, name=f"{name}-page", title=title, module=f"credit/{name}.js", section="Credit", needs=needs)


def _one(kind: Kind, method: str, route: str, view: type[files.OneFile]) -> URLPattern:
    served = view.as_view(kind=kind, needs={method: files.LOADS[kind]})
    return path(f"credit/{kind}-files/<int:number>/{route}", served, name=f"{kind}-{view.__name__}")


pages: list[URLPattern] = [
    page("credit/", name="credit-page", title="Accounts", module="credit/screen.js", section="Credit"),
    _page("stress/", "stress", "Stress", Permission.REPLAY),
    _page("credit/positions-files/", "positions-files", "Morning's file", Permission.SET_CLEARER),
    _page("credit/risk-files/", "risk-files", "Risk parameter files", Permission.SEE_MARGIN),
    _page("credit/prices/", "prices", "Prices", Permission.SEE_MARGIN),
]

api: list[URLPattern] = [
    path("account-figures/", live.Accounts.as_view(), name="account-figures"),
    path("accounts/<str:name>/", live.OneAccount.as_view(), name="account-live"),
    path("accounts/<str:name>/positions/", live.Positions.as_view(), name="account-positions"),
    path("accounts/<str:name>/margin/", live.Margin.as_view(), name="account-margin"),
    path("accounts/<str:name>/orders/", live.Orders.as_view(), name="account-orders"),
    path("accounts/<str:name>/trades/", live.Trades.as_view(), name="account-trades"),
    path("accounts/<str:name>/samples/", live.Samples.as_view(), name="account-samples"),
    path("prices/", feeds.Prices.as_view(), name="prices"),
    path("prices/file/", feeds.PricesFile.as_view(), name="prices-file"),
    path("prices/stale-after/", feeds.StaleMarks.as_view(), name="stale-after"),
    path("outside-fills/", feeds.OutsideFills.as_view(), name="outside-fills"),
    path("stress/", stress.Stress.as_view(), name="stress"),
    path("accounts/<str:name>/flatten/", flatten.Flatten.as_view(), name="account-flatten"),
    path("credit/positions-files/", files.PositionsFiles.as_view(), name="positions-files"),
    path("credit/risk-files/", files.RiskFiles.as_view(), name="risk-files"),
    *(_one(kind, "GET", "", files.FileDetail) for kind in Kind),
    *(_one(kind, "GET", "report.csv", files.FileReport) for kind in Kind),
    *(_one(kind, "POST", "load/", files.LoadFile) for kind in Kind),
    _one(Kind.POSITIONS, "POST", "reject/", files.RejectFile),
    *(
        path(f"credit/positions.{form}", files.PositionsExport.as_view(form=form), name=f"positions-{form}")
        for form in ("csv", "xlsx")
    ),
]
