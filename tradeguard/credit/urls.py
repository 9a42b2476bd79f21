from django.urls import URLPattern, path

from tradeguard.credit import file_urls
from tradeguard.credit.views import feeds, flatten, live, stress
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
]

pages += file_urls.pages()
pages += [
    page(
        "credit/prices/",
        name="prices-page",
        title="Prices",
        module="credit/prices.js",
        section="Credit",
        needs=Permission.SEE_MARGIN,
    )
]
api += file_urls.api
