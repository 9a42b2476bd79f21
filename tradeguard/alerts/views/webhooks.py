"""The API of webhooks and their allowed hosts."""

from django.db.models import Count, OuterRef, Q, Subquery
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.alerts import delivery, serializers, webhooks
from tradeguard.alerts.models import Delivery, WebhookHost
from tradeguard.web.api import Api, found
from tradeguard.web.roles import Permission


class Webhooks(Api):
    needs = {"GET": Permission.SET_WEBHOOKS, "POST": Permission.SET_WEBHOOKS}

    @extend_schema(responses=serializers.WebhookList)
    def get(self, request: Request) -> Response:
        """Your webhooks, and how their deliveries fare."""
        tried = Delivery.objects.filter(webhook=OuterRef("id"), attempts__gt=0).order_by("-id")
        rows = webhooks.visible_to(self.login).annotate(
            waiting=Count("deliveries", filter=Q(deliveries__state=Delivery.State.WAITING)),
            delivered=Count("deliveries", filter=Q(deliveries__state=Delivery.State.SENT)),
            error=Subquery(tried.values("error")[:1]),
        )
        return Response(serializers.WebhookList({"webhooks": rows}).data)

    @extend_schema(request=serializers.WebhookAddress, responses={201: serializers.WebhookAdded})
    def post(self, request: Request) -> Response:
        """Add a webhook on an allowed host."""
        webhook = webhooks.add_webhook(self.login, self.body(serializers.WebhookAddress)["url"])
        return Response({"id": webhook.id, "url": webhook.url, "secret": webhooks.secret_of(webhook)}, status=201)


class WebhookDetail(Api):
    needs = {"DELETE": Permission.SET_WEBHOOKS}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Remove a webhook, with the deliveries that wait for it."""
        webhooks.remove_webhook(self.login, found(webhooks.visible_to(self.login), id=id))
        return Response(status=204)


class WebhookTest(Api):
    needs = {"POST": Permission.SET_WEBHOOKS}

    @extend_schema(request=None, responses=serializers.WebhookTested)
    def post(self, request: Request, id: int) -> Response:
        """Post a signed test alert to a webhook now."""
        error = delivery.send_test(found(webhooks.visible_to(self.login), id=id))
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
        host = webhooks.allow_host(self.login, self.body(serializers.WebhookHostSerializer)["origin"])
        return Response(serializers.WebhookHostSerializer(host).data, status=201)


class WebhookHostDetail(Api):
    needs = {"DELETE": Permission.RUN_EXCHANGE}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Stop all webhooks to a host."""
        webhooks.forbid_host(self.login, found(WebhookHost.objects.all(), id=id))
        return Response(status=204)
