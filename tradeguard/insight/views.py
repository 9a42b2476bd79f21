from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.insight import advice, blotters, reviews, serializers, what_if, why
from tradeguard.limits import trial
from tradeguard.limits.serializers import SAVED
from tradeguard.sheets.writing import XLSX
from tradeguard.web.api import Api, attachment
from tradeguard.web.parsers import RawFile
from tradeguard.web.roles import Permission


class Why(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.REPLAY}

    @extend_schema(parameters=[serializers.WhyQuery], responses=serializers.WhyAnswer)
    def get(self, request: Request) -> Response:
        """A counter through the day, what made it up at one moment, and the ways out."""
        return Response(why.answer(self.login, self.query(serializers.WhyQuery), play=False))

    @extend_schema(parameters=[serializers.WhyQuery], request=None, responses=serializers.WhyAnswer)
    def post(self, request: Request) -> Response:
        """The same, but it also starts the replay that the answer needs."""
        return Response(why.answer(self.login, self.query(serializers.WhyQuery), play=True))


class WhatIfRuns(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.REPLAY}

    @extend_schema(operation_id="what_if_list", responses=serializers.WhatIfListing)
    def get(self, request: Request) -> Response:
        """The stored days, and your latest runs."""
        return Response(what_if.listing(self.login))

    @extend_schema(request=serializers.WhatIfOrder, responses={202: serializers.WhatIfOutline})
    def post(self, request: Request) -> Response:
        """Start to try limits on a stored day. With none, the day is played as it was."""
        login, order = self.login, self.body(serializers.WhatIfOrder)
        limits: trial.Commands = []
        title = "The day's own limits"
        if "change_set" in order:
            limits, title = trial.of_change_set(login, order["change_set"]), f"Change set {order['change_set']}"
        elif "changes" in order:
            limits, title = trial.of_draft(login, order["changes"]), "Unsaved changes"
        elif order.get("staged"):
            limits, title = trial.of_staged(login), "Staged changes"
        elif "run" in order:
            earlier = what_if.find(login, order["run"])
            limits, title = earlier.arguments["limits"], earlier.title
        return Response(what_if.start(login, order["date"], limits, title), status=202)


class WhatIfFile(Api):
    needs = {"POST": Permission.REPLAY}
    parser_classes = (RawFile,)

    @extend_schema(
        parameters=[serializers.WhatIfDay],
        request={"text/csv": OpenApiTypes.BINARY, "application/octet-stream": OpenApiTypes.BINARY},
        responses={202: serializers.WhatIfOutline},
    )
    def post(self, request: Request) -> Response:
        """Start to try a limits file, CSV or xlsx, on a stored day. Nothing is imported."""
        date, limits = self.query(serializers.WhatIfDay)["date"], trial.of_file(self.login, self.file())
        return Response(what_if.start(self.login, date, limits, "A limits file"), status=202)


class WhatIfRun(Api):
    needs = {"GET": Permission.SEE, "DELETE": Permission.REPLAY}

    @extend_schema(responses=serializers.WhatIfDetail)
    def get(self, request: Request, number: int) -> Response:
        """A run's progress, and once it is done its findings."""
        return Response(what_if.detail(what_if.find(self.login, number)))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, number: int) -> Response:
        """Stop a run, and forget it."""
        what_if.find(self.login, number).delete()
        return Response(status=204)


class Blotters(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.REPLAY}
    parser_classes = (blotters.OrdersAndLimits,)

    @extend_schema(operation_id="what_if_blotters_list", responses=serializers.BlotterOutline(many=True))
    def get(self, request: Request) -> Response:
        """The files of orders that you have tried lately."""
        return Response(blotters.listing(self.login))

    @extend_schema(
        parameters=[serializers.BlotterQuery],
        request={"application/octet-stream": OpenApiTypes.BINARY, "multipart/form-data": serializers.BlotterFiles},
        responses={202: serializers.BlotterOutline},
    )
    def post(self, request: Request) -> Response:
        """Start to read a file of orders, and to try a limits file on it if one is given. Nothing is imported."""
        query, limits = self.query(serializers.BlotterQuery), dict(request.data).get("limits", b"")
        return Response(blotters.start(self.login, self.file(), limits, **query), status=202)


class Blotter(Api):
    needs = {"GET": Permission.SEE, "DELETE": Permission.REPLAY}

    @extend_schema(responses=serializers.BlotterDetail)
    def get(self, request: Request, number: int) -> Response:
        """Once the run is done: what was read, what was left out, and what the limits would have done."""
        return Response(blotters.detail(blotters.find(self.login, number)))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, number: int) -> Response:
        """Forget a run and its report."""
        blotters.find(self.login, number).delete()
        return Response(status=204)


class BlotterReport(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses={(200, "text/html"): OpenApiTypes.BINARY})
    def get(self, request: Request, number: int) -> HttpResponse:
        """The whole report, as the command writes it."""
        return attachment(blotters.report(blotters.find(self.login, number)), "text/html", "what-if.html")


class Advice(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.SET_LIMITS}

    @extend_schema(parameters=[serializers.AdviceQuery], responses=serializers.AdviceAnswer)
    def get(self, request: Request) -> Response:
        """A suggested value for each limit that a group has used, with its evidence."""
        return Response(advice.advise(self.login, **self.query(serializers.AdviceQuery)))

    @extend_schema(request=serializers.Acceptance, responses=SAVED)
    def post(self, request: Request) -> Response:
        """Stage these values for the next day, as one change set."""
        return Response(advice.accept(self.login, **self.body(serializers.Acceptance)))


class Reviews(Api):
    needs = {"GET": Permission.SEE_MARGIN, "POST": Permission.SET_CLEARER}

    @extend_schema(responses=serializers.ReviewListing)
    def get(self, request: Request) -> Response:
        """The review packs, newest first, and when the next review is due."""
        return Response(serializers.ReviewListing(reviews.listing(self.login)).data)

    @extend_schema(request=serializers.ReviewOrder, responses=serializers.Review)
    def post(self, request: Request) -> Response:
        """Make a pack of your clearer's limits, with their peaks, breaches and changes over these days."""
        return Response(serializers.Review(reviews.make(self.login, **self.body(serializers.ReviewOrder))).data)


class ReviewFile(Api):
    needs = {"GET": Permission.SEE_MARGIN}

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, number: int) -> HttpResponse:
        """A pack, byte for byte as it was made."""
        pack = reviews.intact(self.login, number)
        return attachment(bytes(pack.content), XLSX, pack.file_name)


class SignReview(Api):
    needs = {"POST": Permission.SET_CLEARER}

    @extend_schema(request=serializers.Signature, responses=serializers.Review)
    def post(self, request: Request, number: int) -> Response:
        """Sign a pack off. The audit trail gets its hash."""
        return Response(serializers.Review(reviews.sign(self.login, number, **self.body(serializers.Signature))).data)
