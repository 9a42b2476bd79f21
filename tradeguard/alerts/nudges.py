"""Tells this process's open consoles that they have a new alert or remark, so that they need not keep asking."""

from django.db.models import Max

from tradeguard.alerts.models import Alert, Remark
from tradeguard.ptlg.hub import tell_consoles

_newest: dict[str, int] = {}


def nudge_consoles() -> None:
    for model, path in ((Alert, "id"), (Remark, "remarks__id")):
        seen, _newest[path] = _newest.get(path), model.objects.aggregate(id=Max("id"))["id"] or 0
        if seen is not None and _newest[path] != seen:
            news = Alert.objects.filter(**{f"{path}__gt": seen})
            for clearer, participant in news.values_list("clearer", "participant").distinct():
                tell_consoles("alert", clearer, participant)
