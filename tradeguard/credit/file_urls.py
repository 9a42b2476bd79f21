"""The pages and routes of the morning's file and of risk parameter files."""

from django.urls import URLPattern, path

from tradeguard.credit.models import CreditFile
from tradeguard.credit.views import files
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

Kind = CreditFile.Kind


def _page(kind: Kind, title: str, needs: Permission) -> URLPattern:
    name = f"{kind}-files"
    return page(
        f"credit/{name}/", name=f"{name}-page", title=title, module=f"credit/{name}.js", needs=needs, section="Credit"
    )


def _one(kind: Kind, method: str, route: str, view: type[files.OneFile]) -> URLPattern:
    served = view.as_view(kind=kind, needs={method: files.LOADS[kind]})
    return path(f"credit/{kind}-files/<int:number>/{route}", served, name=f"{kind}-{view.__name__}")


def pages() -> list[URLPattern]:
    """A function, since pages enter the navigation in the order that they are made."""
    return [
        _page(Kind.POSITIONS, "Morning's file", Permission.SET_CLEARER),
        _page(Kind.RISK, "Risk parameter files", Permission.SEE_MARGIN),
    ]


api = [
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
