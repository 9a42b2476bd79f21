"""Answers questions of stress from the follower's state machine, so that the engine never hears of them."""

from tradeguard.engine.analysis.stress.findings import Question, Stressed
from tradeguard.engine.analysis.stress.grid import Grid
from tradeguard.engine.analysis.stress.picture import take_picture
from tradeguard.engine.core.machine import StateMachine

MOST_KEPT = 3  # grids, so that choosing a cell or turning a page keeps to the moment on the screen


class StressDesk:
    def __init__(self) -> None:
        self._kept: dict[tuple[object, ...], Grid] = {}

    def answer(self, machine: StateMachine, moment: int, question: Question) -> Stressed:
        only = question.get("participants", [question["participant"]] if question["participant"] else None)
        scope = question["clearer"], None if only is None else frozenset(only), question["account"]
        shocks = question["underlying"], question["prices"], question["volatilities"]
        key = scope, repr(shocks)
        grid = self._kept.get((*key, question["moment"])) or self._kept.get((*key, moment))
        if grid is None:
            grid = self._kept[*key, moment] = Grid(take_picture(machine, moment, *scope), *shocks)
            if len(self._kept) > MOST_KEPT:
                del self._kept[next(iter(self._kept))]
        return grid.answer(question)
