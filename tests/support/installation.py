"""An engine and web processes on PostgreSQL, holding the small world. The web processes reach it through a relay."""

import http.client
import json
import socket
import subprocess
import sys
from contextlib import ExitStack, closing

from tests.support import services
from tests.support.demo import ROOT, eventually, plain_environment
from tests.support.engine import running_engine
from tests.support.relay import Relay

SET_UP = """
import json
from django.core.management import call_command
from django.test import Client
from tests.support import world
from tradeguard.exchange.provision import provision
from tradeguard.web.models import Login
from tradeguard.web.tokens import issue_token

call_command("migrate", verbosity=0)
provision([*world.commands(), *world.accounts()], actor="set-up")
callers = {}
for name, (role, firm) in world.LOGINS.items():
    login, client = Login.objects.create_user(name, role=role, firm=firm), Client()
    client.force_login(login, "django.contrib.auth.backends.ModelBackend")
    callers[name] = {"token": issue_token(login, "test"), "session": client.session.session_key}
print(json.dumps(callers))
"""


class Installation(ExitStack):
    root = ROOT

    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def start(self):
        self.database = self.enter_context(services.postgres())
        self.relay = self.enter_context(Relay(self.database.port))
        program = [sys.executable, str(self.root / "manage.py"), "engine"]
        self.engine = self.enter_context(running_engine(self.folder, database_url=self.database.url, program=program))
        self.callers = json.loads(self.manage("shell", "-v0", "-c", SET_UP, stdout=subprocess.PIPE).communicate()[0])
        return self

    def manage(self, *arguments, **options):
        variables = {"TRADEGUARD_DATA": str(self.folder), "DATABASE_URL": self.relay.url(self.database.url)}
        command = [sys.executable, self.root / "manage.py", *arguments]
        process = subprocess.Popen(command, env=plain_environment(variables), cwd=self.root, **options)
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def web(self):
        with (
            socket.create_server(("127.0.0.1", 0), backlog=256) as listener,
            (self.folder / "web.log").open("a") as log,
        ):
            process = self.manage("web", "--fd", str(listener.fileno()), pass_fds=[listener.fileno()], stderr=log)
            web = Web(process, listener.getsockname()[1], self.callers)
        eventually(lambda: web.ask(None, "GET", "/readyz")[0] == 200)
        return web


class Web:
    def __init__(self, process, port, callers):
        self.process, self.port, self.callers = process, port, callers

    def ask(self, login, method, path, body=None, *, by="token", seconds=60):
        """(status, decoded JSON or text). A body that isn't text is sent as JSON."""
        headers = {"Content-Type": "text/csv" if isinstance(body, str) else "application/json"}
        if login and by == "token":
            headers["Authorization"] = f"Token {self.callers[login]['token']}"
        elif login:
            csrf = "c" * 32
            headers |= {"Cookie": f"sessionid={self.callers[login]['session']}; csrftoken={csrf}", "X-CSRFToken": csrf}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=seconds)) as server:
            content = body if body is None or isinstance(body, str) else json.dumps(body)
            server.request(method, path if path.startswith("/") else f"/api/v1/{path}", content, headers)
            response = server.getresponse()
            text = response.read().decode()
        return response.status, json.loads(text) if response.headers.get_content_type() == "application/json" else text
