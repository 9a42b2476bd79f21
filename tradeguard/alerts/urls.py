from django.urls import path

from tradeguard.alerts.views import destinations, feed, remarks
from tradeguard.web.pages import page
from tradeguard.web.roles import Permission

pages = [
    page("alerts/", name="alerts", title="Alerts", module="alerts/alerts-page.js", section="Risk"),
    page("mail/", name="mail", title="Mail", module="alerts/mail-page.js", section="Risk"),
    page(
        "destinations/",
        name="destinations",
        title="Destinations",
        module="alerts/destinations-page.js",
        needs=Permission.SET_WEBHOOKS,
        section="Account",
    ),
    page("sounds/", name="sounds", title="Sounds", module="alerts/sounds-page.js", section="Account"),
]
api = [
    path("alerts/", feed.Alerts.as_view(), name="api-alerts"),
    path("alerts/acknowledge/", remarks.Acknowledge.as_view(), name="api-acknowledge"),
    path("handover/", remarks.Handover.as_view(), name="api-handover"),
    path("mail/", feed.MailList.as_view(), name="api-mail"),
    path("sounds/", feed.Sounds.as_view(), name="api-sounds"),
    path("sounds/<str:level>/", feed.SoundDetail.as_view(), name="api-sound"),
    path("sounds/<str:level>/wav/", feed.SoundWav.as_view(), name="api-sound-wav"),
    path("destinations/", destinations.Destinations.as_view(), name="api-destinations"),
    path("destinations/<int:id>/", destinations.DestinationDetail.as_view(), name="api-destination"),
    path("destinations/<int:id>/test/", destinations.DestinationTest.as_view(), name="api-destination-test"),
    path("webhooks/", destinations.Webhooks.as_view(), name="api-webhooks"),
    path("webhooks/<int:id>/", destinations.DestinationDetail.as_view(), name="api-webhook"),
    path("webhooks/<int:id>/test/", destinations.DestinationTest.as_view(), name="api-webhook-test"),
    path("webhook-hosts/", destinations.WebhookHosts.as_view(), name="api-webhook-hosts"),
    path("webhook-hosts/<int:id>/", destinations.WebhookHostDetail.as_view(), name="api-webhook-host"),
]
