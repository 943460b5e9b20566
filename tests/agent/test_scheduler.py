import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from bot.agent.budget import Budget, Effort
from bot.agent.search.scheduler import Scheduler
from tests.server.stand_in import PATIENCE, wait_until


def budget(time_ms, crowd=0, iterations=None):
    return Budget.of(time_ms, iterations, crowd, now=lambda: 0)


def test_solves_get_their_turn_in_order_and_share_the_time():
    scheduler, is_free, given = Scheduler(1), threading.Event(), []
    scheduler.submit(lambda _: is_free.wait(PATIENCE), budget(1000))
    for number in range(3):
        scheduler.submit(
            lambda share, number=number: given.append((number, share.seconds_left)), budget(1000)
        )
    assert (scheduler.demand, given) == (4, [])
    is_free.set()
    wait_until(lambda: not scheduler.demand)
    order, seconds = zip(*given, strict=True)
    assert order == (0, 1, 2)
    assert seconds == pytest.approx([0.7 * 0.966 / 3, 0.7 * 0.966 / 2, 0.966])


def test_a_solve_has_the_cores_that_no_other_wants():
    scheduler, is_free = Scheduler(4), threading.Event()
    threads = []
    for _ in range(5):
        scheduler.submit(lambda _: is_free.wait(PATIENCE), budget(1000))
        threads.append(scheduler.threads)
    is_free.set()
    assert threads == [4, 2, 1, 1, 1]


def test_a_short_solve_is_tried_alone_but_not_in_a_crowd():
    assert [Scheduler(2).has_time(budget(30, crowd)) for crowd in (0, 1, 2)] == [True, True, False]


def test_the_time_left_and_the_crowd_decide_whether_the_bot_must_rush():
    budgets = budget(150, 15), budget(100, 15), budget(100), budget(0.5), budget(1, 15, iterations=5)
    assert [each.only(Effort.READ).is_rushed for each in budgets] == [False, True, False, True, False]


def test_a_bot_holds_blas_to_one_thread(new_bot):
    with threadpool_limits(2, "blas"):
        new_bot(threads=1)
        assert {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"} == {
            1
        }


def test_a_request_joins_the_line_only_if_its_turn_can_come_in_time():
    scheduler, is_free, admitted = Scheduler(2), threading.Event(), []
    for _ in range(6):
        admitted.append(scheduler.has_time(budget(100)))
        scheduler.submit(lambda _: is_free.wait(PATIENCE), budget(1000))
    is_free.set()
    assert admitted == [True] * 4 + [False] * 2
