from django.urls import path

from tradeguard.insight import order_views, trimming_views, views
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

pages = [
    page("why/", name="why-page", title="Why?", module="insight/why.js", section="Risk"),
    page("what-if/", name="what-if-page", title="What if?", module="insight/what-if.js", section="Limits"),
    page("what-if/orders/", name="blotter-page", title="Your own orders", module="insight/blotter.js"),
    page("advice/", name="advice-page", title="Advice", module="insight/advice.js", section="Limits"),
    page(
        "history/",
        name="history-page",
        title="Find an order",
        module="insight/find-order.js",
        needs=order_views.MAY_SEARCH,
        section="Reports",
    ),
    page(
        "review/",
        name="review-page",
        title="Yearly review",
        module="insight/review.js",
        needs=Permission.SEE_MARGIN,
        section="Reports",
    ),
]
api = [
    path("why/", views.Why.as_view(), name="why"),
    path("what-if/", views.WhatIfRuns.as_view(), name="what-if-runs"),
    path("what-if/file/", views.WhatIfFile.as_view(), name="what-if-file"),
    path("what-if/blotters/", views.Blotters.as_view(), name="blotters"),
    path("what-if/blotters/<int:number>/", views.Blotter.as_view(), name="blotter"),
    path("what-if/blotters/<int:number>/report/", views.BlotterReport.as_view(), name="blotter-report"),
    path("what-if/<int:number>/", views.WhatIfRun.as_view(), name="what-if-run"),
    path("advice/", views.Advice.as_view(), name="advice"),
    path("history/orders/", order_views.Orders.as_view(), name="history-orders"),
    path("history/orders.xlsx", order_views.OrdersFile.as_view(), name="history-orders-file"),
    path("history/life/", order_views.Life.as_view(), name="history-life"),
    path("history/life.xlsx", order_views.LifeFile.as_view(), name="history-life-file"),
    path("history/trimming/", trimming_views.Trimming.as_view(), name="history-trimming"),
    path("reviews/", views.Reviews.as_view(), name="reviews"),
    path("reviews/<int:number>/pack.xlsx", views.ReviewFile.as_view(), name="review-file"),
    path("reviews/<int:number>/sign/", views.SignReview.as_view(), name="review-sign"),
]
