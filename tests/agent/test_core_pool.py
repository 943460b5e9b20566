import threading

from bot.agent.core_pool import CorePool


def test_no_more_solves_than_cores():
    pool = CorePool(2)
    with pool.claim(0) as first, pool.claim(0) as second, pool.claim(0.01) as third:
        assert (first, second, third, pool.demand) == (True, True, False, 2)
    assert pool.demand == 0


def test_only_idle_cores_are_lent_and_they_come_back():
    pool = CorePool(3)
    with pool.claim(0), pool.borrow(5) as lent:
        assert lent == 2
    with pool.borrow(5) as lent:
        assert lent == 3


def test_solves_get_their_turn_in_order():
    pool, served, threads = CorePool(1), [], []

    def solve(number):
        with pool.claim(60):
            served.append(number)

    with pool.claim(0):
        for number in range(5):
            threads.append(threading.Thread(target=solve, args=(number,)))
            threads[-1].start()
            while pool.demand < number + 2:
                threads[-1].join(0.001)
    for thread in threads:
        thread.join()
    assert served == list(range(5))
