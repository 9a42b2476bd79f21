from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import currencies, serializers, terms, uploads
from tradeguard.exchange.models import CurrencyRate
from tradeguard.exchange.views.base import act_of, read, saved
from tradeguard.web.api import Api, found
from tradeguard.web.roles import Permission


class Currencies(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(responses=serializers.CurrencyTable)
    def get(self, request: Request) -> Response:
        """The table of currency rates."""
        return Response(serializers.CurrencyTable({"results": currencies.table()}).data)

    @extend_schema(request=serializers.NewRate, responses=serializers.Saved)
    def post(self, request: Request) -> Response:
        """Set a currency's rate. Files use it at once, and the series that are priced in it from the next roll."""
        fields, act = read(self, serializers.NewRate)
        currencies.set_rate(fields["currency"], fields["rate"], act, fields.get("shown"))
        return saved()


class DeleteCurrency(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request, currency: str) -> Response:
        """Remove the rate of a currency in which no series will be priced after the next roll."""
        row = found(CurrencyRate.objects.all(), currency=currency.upper())
        currencies.remove(row, uploads.next_day_listing(terms.listed()), act_of(self))
        return saved()
