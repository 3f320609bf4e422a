"""imc2 batch MANIFEST --out FILE"""

from __future__ import annotations

import argparse
from contextlib import closing, nullcontext

from imc2_plugin.batch.cluster import run_on_cluster
from imc2_plugin.batch.jobs import Job
from imc2_plugin.batch.local import run_locally
from imc2_plugin.batch.manifest import Row, pair_streams, read_manifest
from imc2_plugin.batch.records import Record, flag, record_of
from imc2_plugin.batch.store import Store
from imc2_plugin.cli import flags
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA
from imc2_plugin.formats.destination import check_writable
from imc2_plugin.formats.includes import defining
from imc2_plugin.pipeline.defaults import default_pipeline
from imc2_plugin.pipeline.provers import chosen_provers
from imc2_plugin.report.batch import as_csv, print_summary, summary
from imc2_plugin.report.plain import print_json, write_text
from imc2_plugin.report.progress import batch_progress
from imc2_plugin.support.errors import InputError

_MOST_JOBS = 1024
_EXIT_CODES = {"mismatch": 1, "missed": 1, "error": 2, "unknown": 3}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("manifest", metavar="MANIFEST", help="a TSV or CSV with columns a and b, or a;b lines")
    parser.add_argument("stream", metavar="STREAM", nargs="?", help="with two files, both are HOA streams to pair")
    parser.add_argument("--out", metavar="FILE", help="JSON lines; an existing file is continued")
    parser.add_argument("--csv", metavar="FILE", help="write a table, in the manifest's order")
    parser.add_argument(
        "--retry", action="store_true", help="check again each row of --out that is not certain, or whose files changed"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, default=1, metavar="N", help="local processes (default: 1)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler")
    flags.add_defines(parser)
    flags.add_json(parser)
    flags.add_quiet(parser)
    flags.add_options(parser)
    parser.epilog = "exit codes: 1 if a verdict is not as expected, else 2 if a row failed, else 3 if one is unknown"


def run(args: argparse.Namespace) -> int:
    options = Options(**flags.given_options(args))
    if not 1 <= args.jobs <= _MOST_JOBS:
        raise InputError(f"--jobs must be a whole number from 1 to {_MOST_JOBS}, not {args.jobs}")
    if not args.out and (args.retry or not args.csv):
        raise InputError(
            "--retry needs the results file: name it with --out"
            if args.retry
            else "say where the results go, with --out or --csv"
        )
    if not args.scheduler:
        chosen_provers(default_pipeline().manager, options)  # a missing one would fail every row
    inputs = [args.manifest, args.stream] if args.stream else [args.manifest]
    with defining(options.defines):
        rows = {row.id: row for row in (pair_streams(*inputs) if args.stream else read_manifest(args.manifest))}
    outputs = [path for path in (args.out, args.csv) if path]
    for number, path in enumerate(outputs):
        check_writable(path, [*inputs, *outputs[:number]])

    done: dict[str, Record] = {}
    try:
        _check_rows(rows, done, options, args)
    finally:
        if args.csv and done and (len(done) == len(rows) or not args.out):  # without --out it is all that is kept
            write_text(args.csv, as_csv([done[name] for name in rows if name in done]))
    records = [done[name] for name in rows]
    if args.json:
        print_json({"schema": SCHEMA, **summary(records)})
    elif not args.quiet and args.csv != "-":
        print_summary(records, has_file=bool(args.out))
    return min((_EXIT_CODES[mark] for mark in map(flag, records) if mark), default=0)


def _check_rows(rows: dict[str, Row], done: dict[str, Record], options: Options, args: argparse.Namespace) -> None:
    with Store(args.out, list(rows.values()), options, args.retry) if args.out else nullcontext() as store:
        done |= store.records if store else {}
        jobs = (Job.of(row, options) for row in [row for row in rows.values() if row.id not in done])
        results = run_on_cluster(jobs, args.scheduler) if args.scheduler else run_locally(jobs, args.jobs)
        with closing(results), batch_progress(len(done), len(rows), args.quiet) as tick:
            for job, result in results:
                done[job.id] = record_of(rows[job.id], result, options, [job.a.digest(), job.b.digest()])
                if store:
                    done[job.id] = store.add(rows[job.id], done[job.id])
                tick()
