from django.urls import URLPattern, path

from tradeguard.trading.views import clearing, market, orders, supervision
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission


def _page(route: str, name: str, title: str, needs: Permission = Permission.SEE) -> URLPattern:
    module, built_in = f"trading/{name}.js", name not in ("market", "orders")
    return page(
        route, name=f"trading-{name}", title=title, module=module, needs=needs, section="Market", built_in=built_in
    )


pages = [
    _page("market/", "market", "Market"),
    _page("market/strategies/", "strategies", "Strategies"),
    _page("market/orders/", "orders", "Orders and trades", Permission.SEE_ORDERS),
    _page("market/clearing/", "clearing", "Clearing"),
    _page("market/sessions/", "sessions", "Sessions"),
    _page("market/tmcs/", "tmcs", "Tailor-made combinations", Permission.SUPERVISE_MARKET),
    _page("market/error-trades/", "errors", "Error trades", Permission.SUPERVISE_MARKET),
    _page("market/after-hours/", "monitoring", "After-hours monitoring", Permission.SUPERVISE_MARKET),
]

api = [
    path("market/phases/", market.Phases.as_view(), name="market-phases"),
    path("market/series/", market.SeriesList.as_view(), name="market-series"),
    path("market/book/", market.Depth.as_view(), name="market-book"),
    path("market/ticker/", market.Ticker.as_view(), name="market-ticker"),
    path("market/strategy/", market.Strategy.as_view(), name="market-strategy"),
    path("market/traders/", orders.Traders.as_view(), name="market-traders"),
    path("market/orders/", orders.Orders.as_view(), name="market-orders"),
    path("market/orders/check/", orders.Check.as_view(), name="market-check"),
    path("market/orders/amend/", orders.Amend.as_view(), name="market-amend"),
    path("market/orders/cancel/", orders.Cancel.as_view(), name="market-cancel"),
    path("market/orders/activate/", orders.Activate.as_view(), name="market-activate"),
    path("market/orders/inactivate/", orders.Inactivate.as_view(), name="market-inactivate"),
    path("market/trades/", orders.Trades.as_view(), name="market-trades"),
    path("market/tmcs/", orders.Tmcs.as_view(), name="market-tmcs"),
    path("market/quote-requests/", orders.QuoteRequests.as_view(), name="market-quote-requests"),
    path("market/session/", supervision.Session.as_view(), name="market-session"),
    path("market/session/resume/", supervision.Resume.as_view(), name="market-resume"),
    path("market/schedule/", supervision.Schedule.as_view(), name="market-schedule"),
    path("market/weather/", supervision.Weather.as_view(), name="market-weather"),
    path("market/hours/", supervision.HoursList.as_view(), name="market-hours"),
    path("market/hours/<int:id>/", supervision.HoursRow.as_view(), name="market-hours-row"),
    path("market/tmcs/delete/", supervision.DeleteTmc.as_view(), name="market-delete-tmc"),
    path("market/all-trades/", supervision.AllTrades.as_view(), name="market-all-trades"),
    path("market/error-band/", supervision.Band.as_view(), name="market-error-band"),
    path("market/trades/<int:trade>/cancel/", supervision.CancelTrade.as_view(), name="market-cancel-trade"),
    path("market/trades/<int:trade>/reprice/", supervision.Reprice.as_view(), name="market-reprice"),
    path("clearing/positions/", clearing.Positions.as_view(), name="clearing-positions"),
    path("clearing/give-ups/", clearing.GiveUps.as_view(), name="clearing-give-ups"),
    path("clearing/take-ups/", clearing.TakeUps.as_view(), name="clearing-take-ups"),
    path("clearing/take-ups/<int:number>/undo/", clearing.UndoTakeUp.as_view(), name="clearing-undo-take-up"),
    path("clearing/net-downs/", clearing.NetDowns.as_view(), name="clearing-net-downs"),
    path("clearing/calls/", clearing.Calls.as_view(), name="clearing-calls"),
    path("clearing/calls/<int:number>/lines/", clearing.CallLines.as_view(), name="clearing-call-lines"),
    path("clearing/finalize/", clearing.Finalize.as_view(), name="clearing-finalize"),
    path("clearing/capital/", clearing.Capital.as_view(), name="clearing-capital"),
    path("clearing/capital/<str:clearer>/limit/", clearing.CapitalLimit.as_view(), name="clearing-limit"),
    path("clearing/capital/<str:clearer>/deposit/", clearing.Deposit.as_view(), name="clearing-deposit"),
    path("clearing/capital/<str:clearer>/disconnect/", clearing.Disconnect.as_view(), name="clearing-disconnect"),
    path("clearing/capital/<str:clearer>/close-out/", clearing.CloseOut.as_view(), name="clearing-close-out"),
]
