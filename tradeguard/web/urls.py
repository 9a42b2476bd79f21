from django.contrib.auth.views import LogoutView
from django.urls import path

from tradeguard.web import health, views
from tradeguard.web.logging_in import Enrol, LogIn
from tradeguard.web.pages import page

pages = [
    path("login/", LogIn.as_view(), name="login"),
    path("login/authenticator/", Enrol.as_view(), name="enrol"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("metrics", views.Metrics.as_view(), name="metrics"),
    page("account/", name="account", title="My login", module="web/account.js", section="Account"),
    page("api-docs/", name="api-docs", title="API", module="web/api-docs.js", section="Account"),
]
api = [
    path("schema/", views.OpenApi.as_view(), name="schema"),
    path("me/", views.Me.as_view(), name="me"),
    path("me/email/", views.MyEmail.as_view(), name="my-email"),
    path("me/password/", views.MyPassword.as_view(), name="my-password"),
    path("me/log-out/", views.LogMeOut.as_view(), name="log-me-out"),
    path("me/tokens/", views.MyTokens.as_view(), name="my-tokens"),
    path("me/tokens/<int:token_id>/", views.MyToken.as_view(), name="my-token"),
    path("me/totp/begin/", views.BeginTotp.as_view(), name="begin-totp"),
    path("me/totp/confirm/", views.ConfirmTotp.as_view(), name="confirm-totp"),
    path("me/totp/end/", views.EndTotp.as_view(), name="end-totp"),
]
