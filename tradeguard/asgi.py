"""The web process: pages, the API, the live feed, and the jobs that run beside them."""

import os

from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tradeguard.settings")
django_application = get_asgi_application()

from tradeguard.ptlg.hub import with_hub  # noqa: E402 - these need Django's apps loaded
from tradeguard.ptlg.routing import websocket_urlpatterns  # noqa: E402
from tradeguard.web.guards import BoundedBody, FewWritesAtOnce, guarded_websockets  # noqa: E402
from tradeguard.web.jobs import lifespan  # noqa: E402
from tradeguard.web.static_files import StaticFiles  # noqa: E402

application = ProtocolTypeRouter(
    {
        "http": StaticFiles(FewWritesAtOnce(BoundedBody(django_application))),
        "websocket": guarded_websockets(URLRouter(websocket_urlpatterns)),
        "lifespan": with_hub(lifespan),
    }
)
