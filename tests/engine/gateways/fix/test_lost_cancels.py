"""When a Kill Switch's cancel goes again, on the simulation's clock."""

from collections import deque

from tests.engine.gateways.fix.simulation import simulate
from tests.engine.server import market

TIMEOUT, STEP = 10, 0.25


class Desk:
    """The model venue, which serves only the requests that a test lets through."""

    def __init__(self, simulation, orders):
        self.simulation, self.venue = simulation, simulation.venues["A"]
        for id in map(str, range(orders)):
            assert simulation.call(market.order(id, user=market.BUYER, customer=id))["ok"]
        self.wait(5)
        assert len(self.venue.orders) == orders
        self.queue, self.serve = deque(), self.venue._serve
        self.venue._serve = self.queue.append

    def wait(self, seconds):
        for _ in range(int(seconds / STEP)):
            self.simulation.step(STEP)

    def kill(self):
        assert self.simulation.press("kill")
        self.wait(2 * STEP)

    def cancels(self):
        return [request for request in self.queue if request[35] == "F"]

    def catch_up(self):
        del self.venue._serve
        self.venue._requests += self.queue
        self.simulation.calm(quiet_seconds=0)


def on_a_desk(orders, script):
    def run(simulation):
        desk = Desk(simulation, orders)
        script(desk)
        desk.catch_up()

    simulate(1, [], script=run)


def test_a_slow_answer_to_another_does_not_put_it_off():
    def script(desk):
        desk.kill()
        slow, ignored = desk.queue.popleft(), desk.queue.popleft()
        desk.wait(TIMEOUT - 2)
        desk.serve(slow)
        assert not desk.queue
        desk.wait(2 + STEP)
        assert [request[41] for request in desk.cancels()] == [ignored[41]]

    on_a_desk(2, script)


def test_nor_does_an_old_question_that_is_asked_ever_more_seldom():
    def script(desk):
        assert desk.simulation.call({"op": "amend", "user": market.BUYER, "id": "0", "qty": 7})["ok"]
        desk.wait(7 * TIMEOUT + 2)
        desk.kill()
        desk.wait(TIMEOUT + STEP)
        assert len(desk.cancels()) == 2

    on_a_desk(1, script)


def test_nor_does_a_new_question():
    def script(desk):
        desk.kill()
        desk.wait(TIMEOUT - 2)
        desk.venue._report(desk.venue.orders[0], "D", {44: 99})
        desk.wait(2 + STEP)
        assert [request[35] for request in desk.queue][:3] == ["F", "H", "F"]

    on_a_desk(1, script)


def test_a_venue_that_works_through_many_gets_only_the_oldest_again_and_keeps_its_session():
    def script(desk):
        desk.kill()
        first, sent = list(desk.queue), []
        desk.queue.clear()
        session = desk.venue.session
        session._take = lambda message, take=session._take: sent.append(message[35]) or take(message)
        for request in first[1 : 2 * TIMEOUT - 1]:
            desk.serve(request)
            desk.wait(1)
        assert (len(first), len(desk.cancels()), desk.cancels()[0][41]) == (150, 100, first[0][41])
        assert "1" not in sent  # a TestRequest would wait in the queue too

    on_a_desk(150, script)
