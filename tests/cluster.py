"""A Dask cluster on this machine, whose workers are processes that a test can kill."""

import subprocess
import sys
from contextlib import contextmanager

import pytest


def worker_of(cluster, folder):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--no-nanny", "--no-dashboard", "--nthreads", "1", "--host", "127.0.0.1"]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)


@contextmanager
def cluster_of(count, folder):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        workers = [worker_of(cluster, folder) for _ in range(count)]
        try:
            if count:
                cluster.wait_for_workers(count, timeout=120)
            yield cluster, workers
        finally:
            for each in workers:
                each.kill()
                each.wait()
