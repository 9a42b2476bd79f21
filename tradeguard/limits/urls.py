from django.urls import path

from tradeguard.limits import views
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

pages = [
    page("morning/", name="morning-page", title="Morning", module="limits/morning.js", section="Risk"),
    page("changes/", name="changes-page", title="Changes", module="limits/changes.js", section="Limits"),
    page("requests/", name="requests-page", title="Requests", module="limits/requests.js", section="Limits"),
    page("limits-files/", name="files-page", title="Limits files", module="limits/files.js", section="Limits"),
    page(
        "templates/",
        name="templates-page",
        title="Templates",
        module="limits/templates.js",
        needs=Permission.SET_LIMITS,
        section="Limits",
    ),
    page(
        "day-roll/",
        name="day-roll-page",
        title="Day roll",
        module="limits/day-roll.js",
        needs=Permission.SEE_EXCHANGE,
        section="Operations",
    ),
]
api = [
    path("limits/catalogue/", views.Catalogue.as_view(), name="limits-catalogue"),
    path("tradables/", views.Tradables.as_view(), name="tradables"),
    path("settings/", views.Overview.as_view(), name="settings"),
    path("ptlgs/<str:name>/settings/", views.GroupSettings.as_view(), name="group-settings"),
    path("accounts/", views.Accounts.as_view(), name="accounts"),
    path("accounts/<str:name>/settings/", views.AccountSettings.as_view(), name="account-settings"),
    path("changes/", views.Changes.as_view(), name="changes"),
    path("changes/review/", views.Review.as_view(), name="changes-review"),
    path("changes/withdraw/", views.Withdraw.as_view(), name="changes-withdraw"),
    path("changes/confirm/", views.Confirm.as_view(), name="changes-confirm"),
    path("requests/", views.Requests.as_view(), name="requests"),
    path("requests/<int:change_set>/review/", views.ReviewRequest.as_view(), name="request-review"),
    path("requests/<int:change_set>/approve/", views.Approve.as_view(), name="request-approve"),
    path("requests/<int:change_set>/reject/", views.Reject.as_view(), name="request-reject"),
    path("four-eyes/", views.FourEyes.as_view(), name="four-eyes"),
    path("safe-preset/", views.Preset.as_view(), name="safe-preset"),
    path("templates/", views.Templates.as_view(), name="templates"),
    path("templates/<int:number>/", views.Template.as_view(), name="template"),
    path("changes/copy/", views.Copy.as_view(), name="changes-copy"),
    path("imports/", views.Imports.as_view(), name="imports"),
    path("exports/limits.csv", views.CsvExport.as_view(), name="export-csv"),
    path("exports/limits.xlsx", views.XlsxExport.as_view(), name="export-xlsx"),
    path("morning/", views.Morning.as_view(), name="morning"),
    path("day-roll/", views.DayRoll.as_view(), name="day-roll"),
]
