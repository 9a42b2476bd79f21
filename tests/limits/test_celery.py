import subprocess
import sys
from contextlib import contextmanager

from tests.support.demo import ROOT, eventually, manage, plain_environment
from tests.support.engine import running_engine
from tests.support.services import redis

GROUP = "HKCZZA_HKZZA_BASE"
SET_UP = f"""
from django.core.management import call_command
from django.utils import timezone
from tradeguard.exchange.provision import provision
from tradeguard.limits import hooks, schedule
from tradeguard.limits.drafts import Draft, Edit
from tradeguard.limits.saving import save
from tradeguard.web.models import Login

call_command("migrate", verbosity=0)
group = dict(op="group", ptlg="{GROUP}", clearer="HKCZZA", participant="HKZZA", base=True)
last = schedule.calendar_date(timezone.now()) - schedule.DAY
while not hooks.calendar().is_business_day(last):
    last -= schedule.DAY
provision([dict(op="roll", date=str(last)), group], actor="set-up")
manager = Login.objects.create(username="manager", role="manager", firm="HKCZZA")
save(manager, Draft(edits=[Edit("limit", "{GROUP}", 75, "FUTURES_COEFFICIENT")]))
"""


@contextmanager
def celery(environment, log, *arguments):
    command = [sys.executable, "-m", "celery", "--app", "tradeguard.celery", *arguments]
    with log.open("w") as output:
        process = subprocess.Popen(command, env=plain_environment(environment), cwd=ROOT, stdout=output, stderr=output)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def test_beat_and_a_worker_catch_up_a_missed_roll_through_redis(tmp_path):
    with redis() as broker, running_engine(tmp_path) as engine:
        environment = {"TRADEGUARD_DATA": str(tmp_path), "REDIS_URL": broker.url}
        done = manage("shell", "--command", SET_UP, env=environment)
        assert done.returncode == 0, done.stderr

        def state():
            overview = engine.query({"op": "overview"})
            return overview["date"], overview["groups"][0]["limits"]["FUTURES_COEFFICIENT"]

        last, coefficient = state()
        assert coefficient == 100
        log = tmp_path / "worker.log"
        with (
            celery(environment, log, "worker", "--pool=solo", "--without-gossip", "--without-mingle") as worker,
            celery(environment, tmp_path / "beat.log", "beat", "--scheduler=celery.beat.Scheduler"),
        ):
            eventually(lambda: state()[0] != last or worker.poll() is not None, 120)
        assert state()[1] == 75, log.read_text()
