from django.urls import URLPattern, path

from tradeguard.ptlg import views
from tradeguard.web.pages import page

BUTTON_ROUTES = {
    "ptlg": "ptlgs",
    "participant": "participants",
    "clearer": "clearers",
    "user": "trading-ids",
    "account": "accounts",
}

pages: list[URLPattern] = [
    page("", name="monitor", title="Monitor", module="ptlg/monitor.js", section="Risk"),
]

api: list[URLPattern] = [
    path("ptlgs/", views.Groups.as_view(), name="ptlgs"),
    path("ptlgs/<str:name>/", views.OneGroup.as_view(), name="ptlg"),
    path("ptlgs/<str:name>/orders/", views.GroupOrders.as_view(), name="ptlg-orders"),
    path("ptlgs/<str:name>/trades/", views.GroupTrades.as_view(), name="ptlg-trades"),
    path("ptlgs/<str:name>/samples/", views.GroupSamples.as_view(), name="ptlg-samples"),
    path("ptlgs/<str:name>/unblock/", views.unblock("ptlg"), name="ptlg-unblock"),
    path("accounts/<str:name>/unblock/", views.unblock("account"), name="account-unblock"),
    path("participants/", views.Participants.as_view(), name="participants"),
    *(
        path(f"{route}/<str:name>/{op.replace('_', '-')}/", views.button(op, field), name=f"{field}-{op}")
        for field, route in BUTTON_ROUTES.items()
        for op in views.BUTTONS
    ),
]
