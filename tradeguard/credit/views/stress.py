from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.credit.serializers import stress as serializers
from tradeguard.insight import processes, replays
from tradeguard.ptlg.models import Account
from tradeguard.ptlg.selectors import require
from tradeguard.web.api import Api
from tradeguard.web.errors import Refused
from tradeguard.web.roles import Permission

ANSWER_SECONDS = 30


class Stress(Api):
    needs = {"GET": Permission.REPLAY}

    @extend_schema(parameters=[serializers.StressQuery], responses=serializers.StressAnswer)
    def get(self, request: Request) -> Response:
        """Estimate what shocks to prices and volatilities would do to the accounts' positions."""
        query, seen = self.query(serializers.StressQuery), Account.objects.restrict(self.login)
        if query["account"]:
            require(self.login, "account", query["account"])
        date = replays.stored_day(None, replays.stored_days())
        question = {**query, "clearer": "", "participant": "", **self.login.scope()}
        answer = processes.ask_follower({"date": date, "stress": question}, ANSWER_SECONDS)
        if "fault" in answer:
            raise Refused("unavailable", f"{answer['fault']}.", status=503)
        if "stress" not in answer:
            return Response({"estimate": None, "percent": int(100 * answer["progress"])})
        rows = answer["stress"]["results"]
        names = dict(seen.filter(name__in=[row["account"] for row in rows]).values_list("name", "title"))
        named = [{**row, "title": names.get(row["account"], "")} for row in rows]
        return Response({"estimate": {**answer["stress"], "results": named}, "percent": 100})
