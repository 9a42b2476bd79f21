from tradeguard.exchange import selectors
from tradeguard.limits import hooks
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

SHOWN = 50


def unrated_series(login: Login) -> hooks.Section:
    series = selectors.series(state="unrated")
    url = "/operations/series/?state=unrated" if login.may(Permission.SEE_EXCHANGE) else ""
    names = series.values_list("name", flat=True)[:SHOWN]
    return hooks.Section(
        title="Series without a margin rate",
        all_clear="Every series has its margin rates.",
        findings=[
            hooks.Finding(name, "Its orders are refused until operations give it a rate.", url) for name in names
        ],
        total=series.count(),
        severity="warning",
    )
