"""Runs jobs on a Dask cluster. A job carries its files, so the workers need only this package."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator
from importlib import import_module
from typing import Any

from imc2_plugin.batch.jobs import Job, run_job
from imc2_plugin.batch.records import Record, failure
from imc2_plugin.support.cluster import connected_to
from imc2_plugin.support.errors import InputError

_JOBS_PER_THREAD = 4


def run_on_cluster(jobs: Iterator[Job], address: str) -> Generator[tuple[Job, Record], None, None]:
    with connected_to(address) as client:
        dask: Any = import_module("distributed")
        running: dict[Any, Job] = {}
        arrivals = dask.as_completed(loop=client.loop)

        def top_up() -> None:
            room = _JOBS_PER_THREAD * max(1, sum(client.nthreads().values())) - len(running)
            for job in itertools.islice(jobs, max(0, room)):
                future = client.submit(run_job, job, pure=False)
                running[future] = job
                arrivals.add(future)

        try:
            top_up()
            for future in arrivals:
                job = running.pop(future)
                try:
                    record = future.result()
                except dask.KilledWorker:  # Dask has already tried the row on other workers
                    record = failure("error", "every worker that took this row died", job.options)
                yield job, record
                top_up()
        except Exception as error:
            cause = f"the cluster failed ({type(error).__name__}: {error}); run again to continue"
            raise InputError(cause, address) from error
