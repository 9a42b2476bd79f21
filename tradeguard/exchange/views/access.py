"""The rules for logins, and single sign-on."""

from django.conf import settings
from django.contrib.auth.views import RedirectURLMixin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views import View
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import access_serializers as serializers
from tradeguard.exchange import directory, policy
from tradeguard.exchange.serializers import Reason, Saved, either, page_of
from tradeguard.exchange.views.base import act_of, read, saved
from tradeguard.web import logging_in, oidc
from tradeguard.web.api import Api, Paging, found
from tradeguard.web.errors import Refused
from tradeguard.web.models import GroupRole, Policy
from tradeguard.web.roles import GRANTS, Permission, Role

AWAY_SECONDS = 900  # for logging in at the provider


class Rules(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.MANAGE_LOGINS}

    @extend_schema(responses=serializers.Rules)
    def get(self, request: Request) -> Response:
        """The rules for logins, and what waits for a second person."""
        more = {"proposals": policy.proposals(), "issuer": settings.OIDC_ISSUER}
        return Response(serializers.Rules(vars(Policy.load()) | more).data)

    @extend_schema(request=serializers.RuleChange, responses=either(Saved))
    def post(self, request: Request) -> Response:
        """Change the rules that you name. Ending `two_to_switch_off` takes two people, and the first gets 202."""
        return saved(policy.change(self.login, *read(self, serializers.RuleChange)))


class Roles(Api):
    needs = {"GET": Permission.SEE_LOGINS}

    @extend_schema(responses=serializers.Role(many=True))
    def get(self, request: Request) -> Response:
        """The roles, and what a login's `firm` names in each."""
        rows = [(role, GRANTS[role].at_home or GRANTS[role]) for role in Role]
        return Response([{"role": role, "title": role.label, "scope": grant.scope} for role, grant in rows])


class GroupRoles(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.MANAGE_LOGINS}

    @extend_schema(parameters=[Paging], responses=page_of(serializers.GroupRole))
    def get(self, request: Request) -> Response:
        """The identity provider's groups that give a role. Of someone's groups, the first here decides."""
        return self.page(GroupRole.objects.order_by("pk"), serializers.GroupRole)

    @extend_schema(request=serializers.NewGroupRole, responses=Saved)
    def post(self, request: Request) -> Response:
        """Give a role to a group's members, from their next single sign-on."""
        fields, act = read(self, serializers.NewGroupRole)
        directory.map_group(**fields, act=act)
        return saved()


class DeleteGroupRole(Api):
    needs = {"POST": Permission.MANAGE_LOGINS}

    @extend_schema(request=Reason, responses=Saved)
    def post(self, request: Request, number: int) -> Response:
        """Take a group's role away. Its members lose it at once."""
        directory.unmap_group(found(GroupRole.objects.all(), pk=number), act_of(self))
        return saved()


class SignOn(RedirectURLMixin, View):
    http_method_names = ["get"]
    next_page = "/"

    def get(self, request: HttpRequest) -> HttpResponse:
        if not settings.OIDC_ISSUER:
            raise Http404
        if logging_in.too_many(request, "sso"):
            return logging_in.refuse(request, logging_in.TOO_MANY)
        try:
            return self.step(request)
        except Refused as refusal:
            return logging_in.refuse(request, str(refusal), refusal.status)

    def step(self, request: HttpRequest) -> HttpResponse:
        raise NotImplementedError


class Leave(SignOn):
    def step(self, request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated:
            return redirect(self.get_success_url())
        response = oidc.send_off(request, reverse("sso-callback"))
        request.session["then"] = self.get_success_url()
        request.session.set_expiry(AWAY_SECONDS)
        return response


class Return(SignOn):
    def step(self, request: HttpRequest) -> HttpResponse:
        person = oidc.returned(request)
        login = directory.admit(person)
        if login is None or not login.role or not login.is_active:
            logging_in.note(login.username if login else directory.username_of(person), "Turned away", request)
            why = "Your login is revoked" if login and not login.is_active else "None of your groups has a role here"
            raise Refused("no_role", f"{why}. Ask exchange operations.", status=403)
        then = request.session.pop("then", "/")
        logging_in.begin_session(request, login)
        return redirect(then)
