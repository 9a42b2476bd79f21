import logging

from tradeguard.client import EngineUnavailable
from tradeguard.trading import schedule

log = logging.getLogger(__name__)


def follow_the_schedule() -> None:
    try:
        schedule.run_due()
    except EngineUnavailable as error:
        log.warning("The market's schedule waits for the engine: %s", error)
