from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import firms, selectors, serializers
from tradeguard.exchange.serializers import either, page_of
from tradeguard.exchange.views.base import act_of, read, saved
from tradeguard.ptlg.models import Clearer, Participant, TradingId
from tradeguard.web.api import Api, found
from tradeguard.web.roles import Permission


class Clearers(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(parameters=[serializers.PagedSearch], responses=page_of(serializers.ClearerRow))
    def get(self, request: Request) -> Response:
        """The clearers."""
        return self.page(selectors.clearers(**self.query(serializers.Search)), serializers.ClearerRow)


class DropCopySecret(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=either(serializers.SavedWithSecret))
    def post(self, request: Request, name: str) -> Response:
        """Give a clearer's FIX drop copy a new secret."""
        in_force, secret = firms.renew_secret(found(Clearer.objects.all(), name=name), act_of(self))
        return saved(in_force, secret=secret)


class RevokeDropCopySecret(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=either(serializers.Saved))
    def post(self, request: Request, name: str) -> Response:
        """Revoke a clearer's drop-copy secret. Its session ends."""
        return saved(firms.revoke_secret(found(Clearer.objects.all(), name=name), act_of(self)))


class Participants(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(parameters=[serializers.PagedSearch], responses=page_of(serializers.ParticipantRow))
    def get(self, request: Request) -> Response:
        """The participants, with their quotas."""
        return self.page(selectors.participants(**self.query(serializers.Search)), serializers.ParticipantRow)

    @extend_schema(request=serializers.NewParticipant, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """Add a participant, with its BASE group."""
        fields, act = read(self, serializers.NewParticipant)
        return saved(firms.add_participant(**fields, act=act))


class GroupQuota(Api):
    needs = {"PUT": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Quota, responses=serializers.Saved)
    def put(self, request: Request, name: str) -> Response:
        """Set how many groups a participant may have."""
        participant = found(Participant.objects.all(), name=name)
        fields, act = read(self, serializers.Quota)
        firms.set_quota(participant, fields["group_quota"], act)
        return saved()


class DeleteParticipant(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request, name: str) -> Response:
        """Delete a participant at the next roll. Its IDs, other groups and logins must be gone."""
        firms.delete_participant(found(Participant.objects.all(), name=name), act_of(self))
        return saved()


class KeepParticipant(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request, name: str) -> Response:
        """Keep a participant that was to be deleted."""
        firms.keep_participant(found(Participant.objects.all(), name=name), act_of(self))
        return saved()


class TradingIds(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(parameters=[serializers.TradingIdSearch], responses=page_of(serializers.TradingIdRow))
    def get(self, request: Request) -> Response:
        """The trading IDs."""
        query = self.query(serializers.TradingIdSearch)
        return self.page(selectors.trading_ids(query["q"], query["participant"]), serializers.TradingIdRow)

    @extend_schema(request=serializers.NewTradingId, responses=either(serializers.SavedWithSecret))
    def post(self, request: Request) -> Response:
        """Add a trading ID. It counts toward BASE until a manager puts it in a group."""
        fields, act = read(self, serializers.NewTradingId)
        in_force, secret = firms.add_trading_id(**fields, act=act)
        return saved(in_force, secret=secret)


def _user(name: str) -> TradingId:
    return found(TradingId.objects.all(), name=name)


class TradingSecret(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=either(serializers.SavedWithSecret))
    def post(self, request: Request, name: str) -> Response:
        """Give a trading ID a new secret. Its connections end."""
        in_force, secret = firms.renew_secret(_user(name), act_of(self))
        return saved(in_force, secret=secret)


class RevokeTradingSecret(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=either(serializers.Saved))
    def post(self, request: Request, name: str) -> Response:
        """Revoke a trading ID's secret. Its connections end."""
        return saved(firms.revoke_secret(_user(name), act_of(self)))


class SuspendTradingId(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}
    throttle_classes = ()

    @extend_schema(request=serializers.Reason, responses=either(serializers.Saved))
    def post(self, request: Request, name: str) -> Response:
        """Suspend a trading ID. Its connections end, and its open orders stay."""
        return saved(firms.suspend_trading_id(_user(name), True, act_of(self)))


class ResumeTradingId(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=either(serializers.Saved))
    def post(self, request: Request, name: str) -> Response:
        """Resume a trading ID. If it was to be deleted, it is kept."""
        return saved(firms.suspend_trading_id(_user(name), False, act_of(self)))


class DeleteTradingId(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=either(serializers.Saved))
    def post(self, request: Request, name: str) -> Response:
        """Suspend an unassigned trading ID now, and delete it at the next roll."""
        return saved(firms.delete_trading_id(_user(name), act_of(self)))
