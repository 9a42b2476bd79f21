from django.urls import URLPattern, path

from tradeguard.exchange.models import Upload
from tradeguard.exchange.views import access, currencies, firms, logins, series, system, titles, uploads, workbook
from tradeguard.web.api import Api
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission


def _page(route: str, name: str, title: str, needs: Permission = Permission.SEE_EXCHANGE) -> URLPattern:
    module = f"exchange/{name}.js"
    return page(route, name=f"operations-{name}", title=title, module=module, needs=needs, section="Operations")


def _route(route: str, view: type[Api]) -> URLPattern:
    return path(f"exchange/{route}", view.as_view(), name=f"exchange-{view.__name__}")


pages = [
    page("workbook/", name="workbook", title="Workbook", module="exchange/workbook.js", section="Limits"),
    _page("operations/", "system", "System"),
    _page("operations/firms/", "firms", "Firms"),
    _page("operations/trading-ids/", "trading-ids", "Trading IDs"),
    _page("operations/logins/", "logins", "Logins", Permission.SEE_LOGINS),
    _page("operations/access/", "access", "Access rules"),
    path("login/sso/", access.Leave.as_view(), name="sso"),
    path("login/sso/callback/", access.Return.as_view(), name="sso-callback"),
    _page("operations/series/", "series", "Series"),
    _page("operations/uploads/", "uploads", "Uploads"),
    _page("operations/currencies/", "currencies", "Currencies"),
    _page("operations/calendar/", "calendar", "Calendar"),
]

api = [
    path("workbook/", workbook.Workbook.as_view(), name="workbook-import"),
    path("workbook.xlsx", workbook.WorkbookExport.as_view(), name="workbook-export"),
    path("titles/", titles.Titles.as_view(), name="titles"),
    _route("status/", system.Status),
    _route("risk-functions/", system.RiskFunctions),
    _route("matching/", system.Matching),
    _route("clear-stuck/", system.ClearStuck),
    _route("venue-orders/", system.VenueOrders),
    _route("venue-orders/release/", system.ReleaseOrder),
    _route("venues/resume/", system.ResumeVenue),
    _route("calendar/", system.Calendar),
    _route("currencies/", currencies.Currencies),
    _route("currencies/<str:currency>/delete/", currencies.DeleteCurrency),
    _route("clearers/", firms.Clearers),
    _route("clearers/<str:name>/secret/", firms.DropCopySecret),
    _route("clearers/<str:name>/revoke-secret/", firms.RevokeDropCopySecret),
    _route("participants/", firms.Participants),
    _route("participants/<str:name>/quota/", firms.GroupQuota),
    _route("participants/<str:name>/delete/", firms.DeleteParticipant),
    _route("participants/<str:name>/keep/", firms.KeepParticipant),
    _route("trading-ids/", firms.TradingIds),
    _route("trading-ids/<str:name>/secret/", firms.TradingSecret),
    _route("trading-ids/<str:name>/revoke-secret/", firms.RevokeTradingSecret),
    _route("trading-ids/<str:name>/suspend/", firms.SuspendTradingId),
    _route("trading-ids/<str:name>/resume/", firms.ResumeTradingId),
    _route("trading-ids/<str:name>/delete/", firms.DeleteTradingId),
    _route("roles/", access.Roles),
    _route("policy/", access.Rules),
    _route("group-roles/", access.GroupRoles),
    _route("group-roles/<int:number>/delete/", access.DeleteGroupRole),
    _route("accesses/", logins.Accesses),
    _route("logins/", logins.Logins),
    _route("logins/<str:username>/log-out/", logins.LogOutEverywhere),
    _route("logins/<str:username>/reset-password/", logins.ResetPassword),
    _route("logins/<str:username>/reset-totp/", logins.ResetTotp),
    _route("logins/<str:username>/unlock/", logins.Unlock),
    _route("logins/<str:username>/revoke/", logins.Revoke),
    _route("logins/<str:username>/tokens/", logins.Tokens),
    _route("logins/<str:username>/tokens/<int:token_id>/", logins.RevokeToken),
    _route("series/", series.SeriesList),
    _route("series/correct/", series.CorrectSeries),
    _route("series/suspend/", series.SuspendSeries),
    _route("series/resume/", series.ResumeSeries),
    _route("uploads/", uploads.Uploads),
    _route("uploads/<int:upload_id>/rows.csv", uploads.UploadedRows),
    _route("uploads/<int:upload_id>/withdraw/", uploads.WithdrawUpload),
    *(
        path(f"exchange/{kind}.{suffix}", uploads.Export.as_view(kind=kind, suffix=suffix), name=f"{kind}-{suffix}")
        for kind in Upload.Kind.values
        for suffix in ("csv", "xlsx")
    ),
]
