from django.urls import URLPattern, path

from tradeguard.credit.views import flatten, stress
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

pages: list[URLPattern] = [
    page("credit/", name="credit-page", title="Accounts", module="credit/screen.js", section="Credit"),
    page(
        "stress/",
        name="stress-page",
        title="Stress",
        module="credit/stress.js",
        section="Credit",
        needs=Permission.REPLAY,
    ),
]

api: list[URLPattern] = [
    path("stress/", stress.Stress.as_view(), name="stress"),
    path("accounts/<str:name>/flatten/", flatten.Flatten.as_view(), name="account-flatten"),
]
