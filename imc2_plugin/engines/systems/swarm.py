"""Lets the workers of a Dask cluster try the restarts of one search.

A restart depends only on the seed and on its index. So a worker just names the first of its restarts that comes to an
end, and this machine runs that one again. The trace is then the one that it would have found alone.
"""

from __future__ import annotations

import pickle
import time
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, suppress
from itertools import islice
from typing import Any, NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.engines.systems.restarts import Restart, current_swarm
from imc2_plugin.kernel.systems import POLICY_COUNT, Outcome
from imc2_plugin.support.clock import checkpoint, seconds_left, time_limit
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import memory_budget
from imc2_plugin.support.scopes import Scope
from imc2_plugin.systems.base import TransitionSystem

_WORK_OF_A_SHARE = 30_000_000  # a few tenths of a second, which is far longer than it takes to send one
_SHARES_PER_THREAD = 3
_POLL_SECONDS, _SECONDS_TO_FETCH = 0.02, 10


class _Problem(NamedTuple):
    system: TransitionSystem
    b: Automaton | None
    options: Options


class Swarm:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    def at_work(self) -> AbstractContextManager[None, None]:
        """In the block, it helps each guided search of a system."""
        return Scope(current_swarm, self)

    def sifted(
        self, system: TransitionSystem, b: Automaton | None, options: Options, restarts: Iterator[Restart]
    ) -> Generator[tuple[Restart, bool], None, None]:
        """Some of the restarts, in order, each with whether it has to be run here. All others come to no end."""
        # As the result of a task, and not as scattered data, the problem outlives the worker that has it.
        problem = self._client.submit(pickle.loads, pickle.dumps(_Problem(system, b, options)), pure=False)
        shares, sent = _shares_of(restarts), deque[tuple[list[Restart], Any]]()
        try:
            while True:
                for share in islice(shares, max(0, self._capacity() - len(sent))):
                    sent.append(
                        (share, self._client.submit(_count_fruitless, problem, share, seconds_left(), pure=False))
                    )
                if not sent:
                    return
                share, future = sent.popleft()
                fruitless = self._awaited(future)
                if fruitless:
                    yield share[fruitless - 1], False
                yield from ((restart, True) for restart in share[fruitless:])
        finally:
            with suppress(Exception):  # the scheduler may be gone
                self._client.cancel([problem, *(future for _, future in sent)])

    def _capacity(self) -> int:
        return _SHARES_PER_THREAD * max(1, self._threads())

    def _threads(self) -> int:
        try:
            return int(sum(self._client.nthreads().values()))
        except Exception as error:
            raise self._failure(error) from error

    def _awaited(self, future: Any) -> int:
        """0 if no worker can do it."""
        from distributed import KilledWorker

        while not future.done():  # Dask can lose a result if a wait for it is broken off
            checkpoint()
            if self._threads() == 0:
                future.cancel()
                return 0
            time.sleep(_POLL_SECONDS)
        try:
            return int(future.result(timeout=min(_SECONDS_TO_FETCH, seconds_left() or _SECONDS_TO_FETCH)))
        except (KilledWorker, TimeoutError):  # Dask has already tried it on other workers; or the last has just died
            return 0
        except Exception as error:
            raise self._failure(error) from error

    def _failure(self, error: Exception) -> InputError:
        return InputError(f"the cluster failed ({type(error).__name__}: {error})", self._address)


def _shares_of(restarts: Iterator[Restart]) -> Iterator[list[Restart]]:
    share, work = list[Restart](), 0
    for restart in restarts:
        share.append(restart)
        if (work := work + restart.work) >= _WORK_OF_A_SHARE:
            yield share
            share, work = [], 0
    if share:
        yield share


def _count_fruitless(problem: _Problem, share: list[Restart], seconds: float | None) -> int:
    """On a worker: how many of these, from the first on, give up. An exception will come again where it counts."""
    (system, b, options), count = problem, 0
    with suppress(Exception), time_limit(seconds), memory_budget(options.max_memory):
        explorer = Explorer(system, b, options.fairness)
        for number, work in share:
            if explorer.search_for(number % POLICY_COUNT).restart(options.seed, number, work) != Outcome.GAVE_UP:
                break
            count += 1
    return count
