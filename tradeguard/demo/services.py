"""A private PostgreSQL and a private Redis on loopback, from the system's own binaries."""

import os
import pwd
import random
import secrets
import shutil
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import psycopg
from psycopg import sql

START_WITHIN = 120.0


class ServiceError(Exception):
    """A server did not start."""


class ServiceMissing(ServiceError):
    """A server is not installed."""


def free_port() -> int:
    """One below those that Linux gives to connections, which could otherwise take it before its server listens."""
    for port in random.sample(range(20_000, 32_000), 100):
        with socket.socket() as sock, suppress(OSError):
            sock.bind(("127.0.0.1", port))
            return port
    raise OSError("No free port was found on 127.0.0.1")


def postgres_program(name: str) -> str:
    """Debian keeps the server's programs off the PATH, in a folder for each version."""
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    found = str(installed[-1]) if installed else shutil.which(name)
    if found is None:
        raise ServiceMissing(f"PostgreSQL's {name} is missing: install the package postgresql")
    return found


class Server:
    """A child process that can be stopped and started again on the same folder and port."""

    stop_signal = signal.SIGTERM

    def __init__(self, folder: Path, port: int = 0) -> None:
        self.folder = folder.absolute()
        self.port = port or free_port()
        self.log = self.folder / "server.log"
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        raise NotImplementedError

    def answers(self) -> bool:
        raise NotImplementedError

    def stop(self, how: signal.Signals | None = None) -> None:
        if self.process is not None:
            self.process.send_signal(how or self.stop_signal)
            self.process.wait()
            self.process = None

    def _launch(self, command: list[str], **options: Any) -> None:
        with self.log.open("ab") as log:
            # Its own session, so that Ctrl-C reaches the engines first and they can still write their snapshots.
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True, **options
            )
        deadline = time.monotonic() + START_WITHIN
        while not self.answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise ServiceError(f"{Path(command[0]).name} did not start:\n{self.log.read_text()[-2000:]}")
            time.sleep(0.03)

    def _stop_orphan(self, pid_file: Path, program: str) -> None:
        """A server outlives a parent that was killed outright. It is known by its program and its working folder."""
        with suppress(OSError, ValueError):
            pid = int(pid_file.read_text().partition("\n")[0])
            if Path(f"/proc/{pid}/cwd").samefile(pid_file.parent) and Path(f"/proc/{pid}/exe").samefile(program):
                os.kill(pid, self.stop_signal)
                deadline = time.monotonic() + START_WITHIN
                while pid_file.exists() and time.monotonic() < deadline:
                    time.sleep(0.03)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


class Postgres(Server):
    """`url` names the database `tradeguard`. `durable=False` skips fsync, for tests."""

    stop_signal = signal.SIGINT  # PostgreSQL's fast shutdown

    def __init__(self, folder: Path, port: int = 0, *, durable: bool = True) -> None:
        super().__init__(folder, port)
        self.durable = durable
        self.cluster = self.folder / "cluster"
        self.password = ""

    @property
    def url(self) -> str:
        return self.url_of("tradeguard")

    def url_of(self, database: str) -> str:
        return f"postgresql://tradeguard:{self.password}@127.0.0.1:{self.port}/{database}"

    def create_database(self, name: str | None = None) -> str:
        """The URL of a database, by default a new one, made if it is missing."""
        name = name or f"db_{secrets.token_hex(6)}"
        with psycopg.connect(self.url_of("postgres"), autocommit=True) as db:
            if not db.execute("SELECT 1 FROM pg_database WHERE datname = %s", [name]).fetchone():
                db.execute(sql.SQL("CREATE DATABASE {}").format(sql.Identifier(name)))
        return self.url_of(name)

    def start(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        password_file = self.folder / "password"
        if not password_file.exists():
            password_file.touch(0o600)
            password_file.write_text(secrets.token_hex(16))
        self.password = password_file.read_text()
        self._stop_orphan(self.cluster / "postmaster.pid", postgres_program("postgres"))
        settings = {
            "listen_addresses": "127.0.0.1",
            "port": self.port,
            "unix_socket_directories": "",
            "max_connections": 200,
            "fsync": "on" if self.durable else "off",
        }
        with self._account() as (folder, account):
            if not (self.cluster / "PG_VERSION").exists():
                self._initialise(folder, account)
            options = [f"--{name}={value}" for name, value in settings.items()]
            self._launch([postgres_program("postgres"), "-D", f"{folder}/cluster", *options], **account)
        self.create_database("tradeguard")

    def answers(self) -> bool:
        try:
            psycopg.connect(self.url_of("postgres"), connect_timeout=10).close()
        except psycopg.OperationalError:
            return False
        return True

    @contextmanager
    def _account(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """The folder as the server must name it, and whom to run it as: `postgres` when we are root."""
        if os.geteuid() != 0:
            yield str(self.folder), {"cwd": self.folder}
            return
        try:
            user = pwd.getpwnam("postgres")
        except KeyError:
            raise ServiceMissing("There is no user postgres: install the package postgresql") from None
        for path in (self.folder, self.folder / "password"):
            os.chown(path, user.pw_uid, user.pw_gid)
        # It is handed its own folder open, since the folders above that may be closed to it.
        fd = os.open(self.folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            account = {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": [], "cwd": "/", "pass_fds": [fd]}
            yield f"/proc/self/fd/{fd}", account
        finally:
            os.close(fd)

    def _initialise(self, folder: str, account: dict[str, Any]) -> None:
        command = [postgres_program("initdb"), "-D", f"{folder}/cluster", "--username=tradeguard", "--encoding=UTF8"]
        command += ["--no-locale", "--auth=scram-sha-256", f"--pwfile={folder}/password"]
        done = subprocess.run(command + ([] if self.durable else ["--no-sync"]), capture_output=True, **account)
        if done.returncode:
            raise ServiceError(f"initdb failed:\n{done.stderr.decode()}")


class Redis(Server):
    """It keeps nothing on disk: a broker's tasks are all polled for again."""

    def __init__(self, folder: Path, port: int = 0) -> None:
        super().__init__(folder, port)
        self.password = secrets.token_hex(16)

    @property
    def url(self) -> str:
        return f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def start(self) -> None:
        program = shutil.which("redis-server")
        if program is None:
            raise ServiceMissing("redis-server is missing: install the package redis-server")
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._stop_orphan(self.folder / "redis.pid", program)
        config = self.folder / "redis.conf"
        config.touch(0o600)
        config.write_text(
            f'bind 127.0.0.1\nport {self.port}\nsave ""\npidfile redis.pid\nrequirepass {self.password}\n'
        )
        self._launch([program, str(config)], cwd=self.folder)

    def answers(self) -> bool:
        try:
            with socket.create_connection(("127.0.0.1", self.port), 5) as sock:
                sock.sendall(f"AUTH {self.password}\r\n".encode())
                return sock.recv(16).startswith(b"+OK")
        except OSError:
            return False
