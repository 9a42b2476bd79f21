"""The rehearsal: a whole business day and the next morning, on a clock that skips the dull hours.

The live schedule sets the phases and makes the margin calls, as it does in production. scenes.py adds the trading.
"""

import argparse
import sys
import time
from datetime import date

import django

MOVES_A_SCENE = 8


def play(seconds: float) -> None:
    """Plays the scenes that have no notice yet, so a restart goes on where it stopped."""
    from tradeguard.demo.rehearsal.driver import Driver
    from tradeguard.demo.rehearsal.scenes import SCENES
    from tradeguard.limits.models import BusinessDay
    from tradeguard.trading import sessions
    from tradeguard.trading.models import Notice

    driver = Driver(BusinessDay.objects.earliest("date").date)
    pause = seconds / (len(SCENES) * MOVES_A_SCENE)
    moves = MOVES_A_SCENE if pause >= 0.25 else 1  # too fast to watch, so only the scenes are played
    played = Notice.objects.count()
    for index, scene in enumerate(SCENES[played:], played):
        start, due = driver.now(), driver.moment(scene.day, scene.time)
        for move in range(1, moves if index else 1):
            driver.move_clock(start + (due - start) * move / moves)
            driver.trade_a_little()
            time.sleep(pause)
        driver.move_clock(due)
        if index == 0:
            sessions.set_switches(driver.actor, {"follow_schedule": True})
            driver.move_clock(due)
        Notice.objects.create(at=due, text=scene.play(driver))
        time.sleep(pause * (MOVES_A_SCENE - moves + 1))


def first_full_day(today: date) -> date:
    """The first day from `today` that has an after-hours session, and on which no index future expires."""
    from tradeguard.engine.reference.calendar import Calendar

    calendar = Calendar()
    while calendar.why_no_after_hours(today) or today == calendar.second_last_business_day(today.year, today.month):
        today = calendar.next_business_day(today)
    return today


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(description="Play a business day against a demo started with --rehearsal.")
    parser.add_argument("--seconds", type=float, default=300, help="how long the pauses add up to")
    seconds = parser.parse_args(argv).seconds
    django.setup()
    play(seconds)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
