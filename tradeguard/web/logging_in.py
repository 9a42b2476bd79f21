"""The login page, and setting up an authenticator there when one is required."""

from datetime import timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.signals import user_login_failed
from django.contrib.auth.views import LoginView
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views import View

from tradeguard.engine.protocol.credentials import new_secret
from tradeguard.web import accounts, audit, rates, totp
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login, Policy

TEMPLATE = "web/login.html"
ENROLMENT_SECONDS = 600
PROVIDER_HOURS = 12  # the provider is asked for a login's groups only as a session begins
TOO_MANY = "Too many attempts from this address. Try again in a minute."


class LogInForm(AuthenticationForm):
    """The page gives one message for every cause, so that a guesser doesn't learn that a password was right."""

    code = forms.CharField(required=False, max_length=16)

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if user.totp_enabled and not totp.spend(user, self.cleaned_data.get("code", "")):
            user_login_failed.send(sender=__name__, credentials={"username": user.username}, request=self.request)
            raise self.get_invalid_login_error()


class LogIn(LoginView):
    template_name = TEMPLATE
    form_class = LogInForm
    http_method_names = ["get", "head", "post"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {
            "empty": not Login.objects.exists(),
            "sso": bool(settings.OIDC_ISSUER),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if too_many(request):
            return refuse(request, TOO_MANY)
        return super().post(request, *args, **kwargs)

    def get_success_url(self) -> str:
        """A new installation's one login starts at the first steps, since the main screen has nothing yet."""
        asked = super().get_success_url()
        return reverse("operations-system") if asked == "/" and Login.objects.count() == 1 else asked

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        login = form.get_user()
        if not login.totp_enabled and Policy.load().totp_required:
            login.totp_seed = new_secret()
            claim = [login.pk, login.get_session_auth_hash(), login.totp_seed, self.get_success_url()]
            return _enrolment_page(self.request, login, signing.dumps(claim, salt=__name__))
        begin_session(self.request, login)
        return redirect(self.get_success_url())


class Enrol(View):
    """Until a code confirms the app, nothing is stored and there is no session: only the signed `ticket`."""

    http_method_names = ["post"]

    def post(self, request: HttpRequest) -> HttpResponse:
        if too_many(request):
            return refuse(request, TOO_MANY)
        ticket = request.POST.get("ticket", "")
        try:
            number, proof, seed, then = signing.loads(ticket, salt=__name__, max_age=ENROLMENT_SECONDS)
            login = Login.objects.get(pk=number, is_active=True, totp_enabled=False)
        except (signing.BadSignature, Login.DoesNotExist):
            login = None
        if login is None or login.get_session_auth_hash() != proof:
            return refuse(request, "The authenticator was not set up in time. Log in again.", 400)
        login.totp_seed = seed
        try:
            accounts.confirm_totp(login, request.POST.get("code", ""))
        except Refused as refusal:
            return _enrolment_page(request, login, ticket, str(refusal))
        begin_session(request, login)
        return redirect(then)


def _enrolment_page(request: HttpRequest, login: Login, ticket: str, refusal: str = "") -> HttpResponse:
    page = render(request, "web/enrol.html", {**totp.enrolment(login), "ticket": ticket, "refusal": refusal})
    page["Cache-Control"] = "no-store"
    return page


def too_many(request: HttpRequest, door: str = "log-in") -> bool:
    return bool(rates.meter.wait((door, rates.client_address(request)), settings.LOGINS_A_MINUTE))


def begin_session(request: HttpRequest, login: Login) -> None:
    """Every way in ends here."""
    auth.login(request, login, backend=settings.AUTHENTICATION_BACKENDS[-1])
    hours = Policy.load().session_hours
    if login.subject:
        hours = min(hours or PROVIDER_HOURS, PROVIDER_HOURS)
    request.session.set_expiry(timezone.now() + timedelta(hours=hours) if hours else None)
    note(login.username, "Logged in", request)


def locked_out(request: HttpRequest, response: HttpResponse, credentials: dict[str, str] | None) -> HttpResponse:
    username = (credentials or {}).get("username", "")
    just_now = getattr(request, "axes_failures_since_start", None) == settings.AXES_FAILURE_LIMIT
    if just_now and Login.objects.filter(username=username).exists():
        note(username, "Locked out", request)
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds()) // 60
    return refuse(
        request, f"Too many wrong attempts. Wait {minutes} minutes, or ask exchange operations to unlock you."
    )


def refuse(request: HttpRequest, text: str, status: int = 429) -> HttpResponse:
    then = request.POST.get("next") or request.GET.get("next", "")
    return render(request, TEMPLATE, {"refusal": text, "next": then, "sso": bool(settings.OIDC_ISSUER)}, status=status)


def note(username: str, item: str, request: HttpRequest) -> None:
    audit.record(audit.Entry(user=username, item=item, category="Access", new=rates.client_address(request)))
