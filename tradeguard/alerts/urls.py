from django.urls import path

from tradeguard.alerts.views import feed, webhooks
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

pages = [
    page("alerts/", name="alerts", title="Alerts", module="alerts/alerts-page.js", section="Risk"),
    page("mail/", name="mail", title="Mail", module="alerts/mail-page.js", section="Risk"),
    page(
        "webhooks/",
        name="webhooks",
        title="Webhooks",
        module="alerts/webhooks-page.js",
        needs=Permission.SET_WEBHOOKS,
        section="Account",
    ),
    page("sounds/", name="sounds", title="Sounds", module="alerts/sounds-page.js", section="Account"),
]
api = [
    path("alerts/", feed.Alerts.as_view(), name="api-alerts"),
    path("mail/", feed.MailList.as_view(), name="api-mail"),
    path("sounds/", feed.Sounds.as_view(), name="api-sounds"),
    path("sounds/<str:level>/", feed.SoundDetail.as_view(), name="api-sound"),
    path("sounds/<str:level>/wav/", feed.SoundWav.as_view(), name="api-sound-wav"),
    path("webhooks/", webhooks.Webhooks.as_view(), name="api-webhooks"),
    path("webhooks/<int:id>/", webhooks.WebhookDetail.as_view(), name="api-webhook"),
    path("webhooks/<int:id>/test/", webhooks.WebhookTest.as_view(), name="api-webhook-test"),
    path("webhook-hosts/", webhooks.WebhookHosts.as_view(), name="api-webhook-hosts"),
    path("webhook-hosts/<int:id>/", webhooks.WebhookHostDetail.as_view(), name="api-webhook-host"),
]
