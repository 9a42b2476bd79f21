"""The API of destinations and their allowed hosts. The routes of webhooks are those of one kind of destination."""

from typing import Any

from django.conf import settings
from django.db.models import Count, Q
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.alerts import delivery, destinations, serializers
from tradeguard.alerts.destinations import Kind
from tradeguard.alerts.models import Destination, Mail, Outgoing, WebhookHost
from tradeguard.web.api import Api, found
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission


def _listed(login: Login, **which: str) -> list[dict[str, Any]]:
    """Each with how its deliveries or its mail fare."""
    listed, allowed = [], delivery.allowed_hosts()
    for each in Destination.objects.restrict(login).filter(**which).order_by("clearer", "participant", "wait", "id"):
        mail = Mail.objects.restrict(login).filter(address=each.address, created__gte=each.created)
        sent = mail if each.kind == Kind.MAIL else each.deliveries.all()
        counts = sent.aggregate(
            waiting=Count("id", filter=Q(state=Outgoing.State.WAITING)),
            delivered=Count("id", filter=Q(state=Outgoing.State.SENT)),
        )
        error = sent.filter(attempts__gt=0).order_by("-id").values_list("error", flat=True).first()
        listed.append({**vars(each), **counts, "error": error, "obstacle": delivery.obstacle(each, allowed)})
    return listed


class Destinations(Api):
    needs = {"GET": Permission.SET_WEBHOOKS, "POST": Permission.SET_WEBHOOKS}

    @extend_schema(responses=serializers.DestinationList)
    def get(self, request: Request) -> Response:
        """Where your firm's alerts go, and how their deliveries fare."""
        listed = [each | {"error": each["obstacle"] or each["error"]} for each in _listed(self.login)]
        page = {"destinations": listed, "links": bool(settings.PUBLIC_URL)}
        return Response(serializers.DestinationList(page).data)

    @extend_schema(request=serializers.NewDestination, responses={201: serializers.DestinationAdded})
    def post(self, request: Request) -> Response:
        """Add a mail address, or a chat, pager or webhook on an allowed host."""
        added = destinations.add(self.login, **self.body(serializers.NewDestination))
        secret = destinations.secret_of(added) if added.kind == Kind.WEBHOOK else ""
        return Response({"id": added.id, "secret": secret}, status=201)


class Webhooks(Api):
    needs = {"GET": Permission.SET_WEBHOOKS, "POST": Permission.SET_WEBHOOKS}

    @extend_schema(responses=serializers.WebhookList)
    def get(self, request: Request) -> Response:
        """Your webhooks, and how their deliveries fare."""
        return Response(serializers.WebhookList({"webhooks": _listed(self.login, kind=Kind.WEBHOOK)}).data)

    @extend_schema(request=serializers.WebhookAddress, responses={201: serializers.WebhookAdded})
    def post(self, request: Request) -> Response:
        """Add a webhook on an allowed host, for all your alerts."""
        added = destinations.add(self.login, address=self.body(serializers.WebhookAddress)["url"])
        return Response({"id": added.id, "url": added.address, "secret": destinations.secret_of(added)}, status=201)


class DestinationDetail(Api):
    needs = {"DELETE": Permission.SET_WEBHOOKS}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Remove it, with the deliveries and escalations that wait for it."""
        destinations.remove(self.login, found(Destination.objects.restrict(self.login), id=id))
        return Response(status=204)


class DestinationTest(Api):
    needs = {"POST": Permission.SET_WEBHOOKS}

    @extend_schema(request=None, responses=serializers.WebhookTested)
    def post(self, request: Request, id: int) -> Response:
        """Send it a test alert now."""
        error = delivery.send_test(found(Destination.objects.restrict(self.login), id=id))
        return Response({"delivered": not error, "error": error})


class WebhookHosts(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(responses=serializers.WebhookHostList)
    def get(self, request: Request) -> Response:
        """The hosts that webhooks may be sent to."""
        hosts = WebhookHost.objects.order_by("origin")
        return Response(serializers.WebhookHostList({"hosts": hosts}).data)

    @extend_schema(request=serializers.WebhookHostSerializer, responses={201: serializers.WebhookHostSerializer})
    def post(self, request: Request) -> Response:
        """Allow webhooks to a host."""
        host = destinations.allow_host(self.login, self.body(serializers.WebhookHostSerializer)["origin"])
        return Response(serializers.WebhookHostSerializer(host).data, status=201)


class WebhookHostDetail(Api):
    needs = {"DELETE": Permission.RUN_EXCHANGE}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Stop all webhooks to a host."""
        destinations.forbid_host(self.login, found(WebhookHost.objects.all(), id=id))
        return Response(status=204)
