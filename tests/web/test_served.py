"""The guards in front of Django, through the real web process."""

import http.client
import json
import re
import urllib.parse
import urllib.request
from contextlib import ExitStack, closing
from http.cookiejar import CookieJar

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

WHY = {"reason": "A test"}


class Session:
    def __init__(self, demo, username, password, **_):
        self.url, self.cookies = demo.url, CookieJar()
        self.opener = urllib.request.build_opener(urllib.request.HTTPCookieProcessor(self.cookies))
        self.post("/login/", username=username, password=password)

    def post(self, path, **form):
        with self.opener.open(f"{self.url}/login/") as page:
            form["csrfmiddlewaretoken"] = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.read().decode())[1]
        self.opener.open(self.url + path, urllib.parse.urlencode(form).encode()).close()

    def feed(self, origin):
        cookie = "; ".join(f"{each.name}={each.value}" for each in self.cookies)
        address = self.url.replace("http", "ws") + "/ws/live/"
        # With a bounded queue, a feed that the test doesn't read would stop hearing its pongs.
        options = {"open_timeout": 60, "proxy": None, "max_queue": None}
        return connect(address, origin=origin, additional_headers={"Cookie": cookie}, **options)


def closing_code(feed):
    with pytest.raises(ConnectionClosed) as closed:
        for _ in range(200):
            feed.recv(60)
    return closed.value.rcvd.code


def test_the_feed_is_only_for_pages_of_this_very_server(demo):
    session = Session(demo, **demo.info["logins"]["unit"])
    for origin in (None, "null", "https://elsewhere.example", "http://127.0.0.1:1"):
        with pytest.raises(InvalidStatus, match="403"):
            session.feed(origin)
    with session.feed(demo.url) as feed:
        assert "type" in json.loads(feed.recv(60))


def test_a_feed_ends_with_its_session_or_its_login_and_no_other_does(demo):
    new = demo.api("operations", "POST", "exchange/logins/", {"username": "leaver", "role": "unit", "firm": "HKZZA"})[1]
    sessions = [Session(demo, "leaver", new["password"]) for _ in range(2)]
    colleague = Session(demo, **demo.info["logins"]["unit"])
    with sessions[0].feed(demo.url) as first, sessions[1].feed(demo.url) as second, colleague.feed(demo.url) as third:
        sessions[0].post("/logout/")
        assert closing_code(first) == 4401
        assert second.ping().wait(60)
        demo.api("operations", "POST", "exchange/logins/leaver/revoke/", WHY)
        assert closing_code(second) == 4401
        assert third.ping().wait(60)


def test_a_session_that_opens_feeds_without_end_is_refused_and_no_other_is(demo, settings):
    greedy, colleague = (Session(demo, **demo.info["logins"]["unit"]) for _ in range(2))
    with ExitStack() as held:
        feeds = [held.enter_context(greedy.feed(demo.url)) for _ in range(settings.FEEDS_A_SESSION)]
        with pytest.raises(InvalidStatus, match="403"):
            greedy.feed(demo.url)
        with colleague.feed(demo.url) as feed:
            assert feed.ping().wait(60) and feeds[0].ping().wait(60)


def test_a_page_preloads_its_scripts_and_an_unchanged_one_is_not_sent_again(demo):
    with Session(demo, **demo.info["logins"]["unit"]).opener.open(demo.url) as page:
        preloaded = re.findall(r'rel="modulepreload" href="([^"]+)"', page.read().decode())
    assert {"/static/ptlg/tabs/counters.js", "/static/vendor/preact/preact.js"} < set(preloaded)

    def ask(method, path, **headers):
        with closing(http.client.HTTPConnection(demo.url.removeprefix("http://"), timeout=60)) as server:
            server.request(method, path, headers=headers)
            response = server.getresponse()
            return response.status, response.headers, response.read()

    status, headers, script = ask("GET", "/static/ui/api.js")
    assert (status, headers.get_content_type()) == (200, "text/javascript") and b"export" in script
    assert ask("GET", "/static/ui/api.js", **{"If-None-Match": headers["ETag"]})[::2] == (304, b"")
    assert ask("GET", "/static/ui/api.js", **{"If-None-Match": '"older"'})[::2] == (200, script)
    assert ask("POST", "/static/ui/api.js")[0] == 405
    assert ask("GET", "/static/../settings.py")[0] == 404


def send(demo, body, headers):
    server = http.client.HTTPConnection(demo.url.removeprefix("http://"), timeout=60)
    token = {"Authorization": f"Token {demo.info['logins']['unit']['token']}"}
    server.request("POST", "/api/v1/me/tokens/", body, token | headers)
    with server.getresponse() as response:
        answer = response.status, json.load(response)
    server.close()
    return answer


def test_a_body_past_the_limit_is_refused_before_it_is_read(demo):
    status, answer = send(demo, None, {"Content-Length": str(10**12)})
    assert (status, answer["text"]) == (413, "The body is larger than 32 MB.")


def test_a_body_in_chunks_is_read_whole_and_is_bounded_too(demo):
    assert send(demo, iter([b'{"name":', b' "chunked"}']), {})[0] == 200
    status, answer = send(demo, iter([b" " * 2**20] * 33), {})
    assert (status, answer["text"]) == (413, "The body is larger than 32 MB.")


def test_a_feed_takes_a_message_of_64_kb_and_closes_at_a_longer_one(demo):
    with Session(demo, **demo.info["logins"]["unit"]).feed(demo.url) as feed:
        feed.send('{"type": "watch", "groups": true}'.ljust(64 * 1024))
        assert any(json.loads(message).get("groups") for message in feed)
        feed.send(" " * (64 * 1024 + 1))
        assert closing_code(feed) == 1009
