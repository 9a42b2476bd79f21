"""Slack, Teams and pagers. Apprise writes each request and judges its answer, and our own delivery carries it.

Apprise's URLs can name local files, sockets and further hosts, and its `requests` follows redirects, uses proxies and
has no deadline. So none of its URLs is taken, and its plugins are given `_Requests` in that library's place.
"""

import importlib
import logging
import re
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlsplit

from tradeguard.alerts.models import Destination, Level
from tradeguard.web.errors import Refused

Kind = Destination.Kind
Arguments = dict[str, Any]


class Answer(NamedTuple):
    status_code: int
    content: bytes


Post = Callable[[str, bytes, dict[str, str]], Answer]  # of a path, a body and headers, to the destination's own host


@dataclass(frozen=True)
class Message:
    uid: str
    level: str
    title: str
    text: str
    link: str
    escalated: bool


@dataclass(frozen=True)
class _Service:
    module: str
    plugin: str
    path: str  # its groups, and those of `key`, are the plugin's arguments
    key: str
    example: str


_SERVICES: dict[str, _Service] = {
    Kind.SLACK: _Service(
        "slack",
        "NotifySlack",
        r"/services/(?P<token_a>[A-Za-z0-9]+)/(?P<token_b>[A-Za-z0-9]+)/(?P<token_c>[A-Za-z0-9]+)/?",
        "",
        "an incoming webhook's address, such as https://hooks.slack.com/services/T…/B…/…, and no key",
    ),
    Kind.TEAMS: _Service(
        "workflows",
        "NotifyWorkflows",
        r"(?P<power_automate>/powerautomate/automations/direct(/cu/(?P<routing_id>\d+))?)?"
        r"/workflows/(?P<workflow>[\w-]+)/triggers/manual/paths/invoke/?",
        "",
        "a workflow's whole address, such as https://…/workflows/…/triggers/manual/paths/invoke?…&sig=…, and no key",
    ),
    Kind.PAGERDUTY: _Service(
        "pagerduty",
        "NotifyPagerDuty",
        r"(/v2/enqueue)?/?",
        r"(?P<integrationkey>\w+)",
        "the address https://events.pagerduty.com or its European twin, and an Events API v2 integration key",
    ),
    Kind.PUSHOVER: _Service(
        "pushover",
        "NotifyPushover",
        r"(/1/messages\.json)?/?",
        r"(?P<user_key>\w+)@(?P<token>\w+)",
        "the address https://api.pushover.net, and the key as USER_KEY@APPLICATION_TOKEN",
    ),
}
_TYPES: dict[str, str] = {Level.BREACH: "failure", Level.WARNING: "warning"}
LONGEST_TITLE, LONGEST_TEXT = 140, 700  # the pagers take 1,024 characters in all

# What could begin markup, a mention, an emoji or a link. An underscore inside a word begins nothing.
_ACTIVE = re.compile(r"[<>\[\]{}*~`@#&\\|]|(?<![^\W_])_|_(?![^\W_])|:(?=[^\s\d])|\.(?=[^\W\d])")

_post: ContextVar[Post] = ContextVar("post")
logging.getLogger("apprise").disabled = True  # it quotes keys and answers


class _Requests:
    def __getattr__(self, name: str) -> Any:
        if name not in ("codes", "RequestException"):
            raise AttributeError(name)
        return getattr(importlib.import_module("requests"), name)

    def post(self, url: str, *, data: Any, headers: Any, params: Any = None, auth: Any = None, **_: Any) -> Answer:
        import requests

        request = requests.Request("POST", url, headers, data=data, params=params, auth=auth).prepare()
        body = request.body.encode() if isinstance(request.body, str) else request.body
        assert isinstance(body, bytes)
        return _post.get()(request.path_url, body, {name: str(value) for name, value in request.headers.items()})

    def request(self, method: str, url: str, **options: Any) -> Answer:
        assert method == "post"
        return self.post(url, **options)


def arguments_of(kind: str, address: str, key: str) -> Arguments:
    """The secret parts of an address and a key. Nothing else of them reaches Apprise."""
    service, url = _SERVICES[kind], urlsplit(address)
    in_path, in_key = re.fullmatch(service.path, url.path, re.A), re.fullmatch(service.key, key, re.A)
    query = dict(parse_qsl(url.query))
    signed = re.fullmatch(r"[\w-]+", query.get("sig", ""), re.A)
    if not in_path or not in_key or not (signed if kind == Kind.TEAMS else not url.query):
        raise Refused("invalid", f"{Kind(kind).label} needs {service.example}.")
    of_query = {"signature": query["sig"], "version": query.get("api-version")} if kind == Kind.TEAMS else {}
    return in_path.groupdict() | in_key.groupdict() | of_query


def inert(text: str) -> str:
    """Each character that a chat would act on becomes a look-alike. No one way of escaping holds in them all."""
    return _ACTIVE.sub(lambda found: "\u2024" if found[0] == "." else chr(ord(found[0]) + 0xFEE0), text)


def send(kind: str, arguments: Arguments, message: Message, post: Post) -> bool:
    """Whether the service took it."""
    title, text = _cut(inert(message.title), LONGEST_TITLE), _cut(inert(message.text), LONGEST_TEXT)
    link, body_format = message.link, "text"
    options: Arguments = {}
    if kind == Kind.SLACK:
        text = f"{text}\n{link}"
        options = {"include_footer": False}
    elif kind == Kind.TEAMS:
        text = text.replace("\n", "\n\n") + (f"\n\n[Open in TradeGuard]({link})" if link else "")
        body_format, options = "markdown", {"host": "unused", "wrap": True}
    elif kind == Kind.PAGERDUTY:  # the Events API goes by the integration key alone
        options = {"apikey": "unused", "source": "TradeGuard", "component": "Risk", "click": link, "dedup": message.uid}
    else:
        priority = "emergency" if message.escalated else "high" if message.level == Level.BREACH else "normal"
        options = {"supplemental_url": link, "priority": priority}
    plugin = _plugin(_SERVICES[kind], arguments | options)
    _post.set(post)
    return bool(plugin.notify(text, title, _TYPES.get(message.level, "info"), body_format=body_format))


def _plugin(service: _Service, arguments: Arguments) -> Any:
    """Apprise is imported only here, so that an installation that doesn't use it has no memory to give it."""
    from apprise import AppriseAsset

    module: Any = importlib.import_module(f"apprise.plugins.{service.module}")
    module.requests = _Requests()
    asset = AppriseAsset(app_id="TradeGuard", app_desc="TradeGuard")
    return getattr(module, service.plugin)(asset=asset, include_image=False, **arguments)


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
