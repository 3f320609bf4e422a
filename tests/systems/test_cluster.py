"""A Dask cluster shares the restarts of one search, and the trace is the one that one machine finds."""

import json
import sys
import time

import pytest

from imc2_plugin import check_inclusion, parse
from imc2_plugin.engines.systems import swarm
from imc2_plugin.engines.systems.swarm import Swarm
from tests.cluster import cluster_of, worker_of
from tests.support import wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it kills a worker")
# No distance leads to the combination, so it takes many restarts.
SAFE = """int code; byte turns;
active proctype P() {
    do
    :: turns < 17 -> turns++; if :: code = 2 * code :: code = 2 * code + 1 fi
    :: turns == 17 -> assert(!(code ^ 90210) ^ 1); break
    od
}"""


def timeless(record):
    return {key: value for key, value in record.items() if key != "seconds"}


@pytest.mark.parametrize("prover", [None, "builtin"])
def test_the_trace_is_the_same_though_a_worker_dies(prover, monkeypatch, tmp_path):
    model, counts, awaited = parse(SAFE), [], Swarm._awaited
    alone = check_inclusion(model, model.properties["assertions"], prover=prover, effort=4)
    with cluster_of(2, tmp_path) as (cluster, workers), cluster.get_client() as client:

        def killing(self, future):
            counts.append(awaited(self, future))
            workers[0].kill()
            return counts[-1]

        monkeypatch.setattr(Swarm, "_awaited", killing)
        monkeypatch.setattr(swarm, "_WORK_OF_A_SHARE", 300_000)
        with Swarm(client, cluster.scheduler_address).at_work():
            shared = check_inclusion(model, model.properties["assertions"], prover=prover, effort=4)
    assert alone.refuted
    assert timeless(shared.to_dict()) == timeless(alone.to_dict())
    assert len([count for count in counts if count]) > 2, "the workers have not done the work"


def test_a_new_worker_takes_over_when_the_only_one_dies(monkeypatch, tmp_path):
    """The problem is lost while a share is in the scheduler's queue, which older versions of Dask do not survive."""
    model, counts, awaited, count_fruitless = parse(SAFE), [], Swarm._awaited, swarm._count_fruitless
    alone = check_inclusion(model, model.properties["assertions"], effort=4)
    gate = tmp_path / "replaced"

    def held_back(*arguments):
        while not gate.exists():
            time.sleep(0.01)
        return count_fruitless(*arguments)

    with cluster_of(1, tmp_path) as (cluster, workers), cluster.get_client() as client:

        def replacing(self, future):
            if not gate.exists():
                assert wait_until(lambda: cluster.scheduler.queued)
                workers[0].kill()
                assert wait_until(lambda: not client.nthreads())
                workers.append(worker_of(cluster, tmp_path))
                assert wait_until(client.nthreads)
                gate.touch()
            counts.append(awaited(self, future))
            return counts[-1]

        monkeypatch.setattr(Swarm, "_awaited", replacing)
        monkeypatch.setattr(swarm, "_count_fruitless", held_back)
        monkeypatch.setattr(swarm, "_WORK_OF_A_SHARE", 300_000)
        with Swarm(client, cluster.scheduler_address).at_work():
            shared = check_inclusion(model, model.properties["assertions"], effort=4)
    assert timeless(shared.to_dict()) == timeless(alone.to_dict())
    assert len([count for count in counts if count]) > 2, "the new worker has not done the work"


@pytest.mark.parametrize("workers", [0, 1])
def test_the_flag(workers, imc2, write, tmp_path):
    arguments = ["check", write("safe.pml", SAFE), "--property", "assertions", "--effort", 4, "--json"]
    with cluster_of(workers, tmp_path) as (cluster, _):
        code, out, _ = imc2(*arguments, "--scheduler", cluster.scheduler_address)
    assert code == 1
    assert timeless(json.loads(out)) == timeless(json.loads(imc2(*arguments)[1]))


def test_a_bad_address_gets_one_message(imc2, write):
    pytest.importorskip("distributed")
    code, _, error = imc2("check", write("safe.pml", SAFE), "--scheduler", "nothing://")
    assert (code, "cannot reach the Dask scheduler" in error) == (2, True)
