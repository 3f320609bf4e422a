"""A tool for the Model Checking Contest: imc2 first, and then a complete tool for the properties that are left.

The contest starts it in a folder with model.pnml, and sets BK_EXAMINATION and BK_TIME_CONFINEMENT.
"""

from __future__ import annotations

import argparse
import math
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from imc2_plugin import Automaton, InputError, PluginError, Result, check_inclusion, load, load_all

EXAMINATIONS = ("LTLCardinality", "LTLFireability", "ReachabilityCardinality", "ReachabilityFireability")
MODEL = "model.pnml"
FIRST_LIMIT, GROWTH = 0.25, 4
SHARE_OF_TIME_USED = 0.95  # the contest ends a tool when the time is up


def main() -> int:
    start, parser = time.monotonic(), argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--then", metavar="COMMAND", help="a tool in verifypn's place, with {model}, {properties}, {number}, {id}"
    )
    parser.add_argument(
        "--share", type=float, default=0.25, help="imc2's share of the time, if a tool follows (default: 0.25)"
    )
    args = parser.parse_args()
    try:
        command, seconds, examination = _command(args.then), _seconds(), os.environ.get("BK_EXAMINATION")
        if not examination or not 0 <= args.share <= 1:
            raise InputError("--share must be from 0 to 1" if examination else "BK_EXAMINATION is not set")
        if examination not in EXAMINATIONS or _is_coloured():
            print("DO_NOT_COMPETE")
            return 0
        net, file = load(MODEL), f"{examination}.xml"
        properties = dict(enumerate(load_all(file), 1))
    except InputError as error:
        print("CANNOT_COMPUTE")
        print(f"host: error: {error}", file=sys.stderr)
        return 2
    is_followed = bool(command) or _has_verifypn(net)
    left = decide_in_turn(net, properties, start + seconds * (args.share if is_followed else 1))
    if command:
        left = hand_over(command, file, left, start + seconds)
    elif is_followed:
        left = ask_verifypn(net, left, start + seconds)
    for each in left.values():
        print(f"FORMULA {each.name} CANNOT_COMPUTE")
    return 0


def decide_in_turn(net: Automaton, properties: dict[int, Automaton], deadline: float) -> dict[int, Automaton]:
    """Returns those that are left. The limit grows, so that a hard one never holds up an easy one."""
    left, hopeless, limit, seed = dict(properties), set[int](), FIRST_LIMIT, 0
    while waiting := sorted(left.keys() - hopeless):
        for done, number in enumerate(waiting):
            if (timeout := min(limit, (deadline - time.monotonic()) / (len(waiting) - done))) < FIRST_LIMIT / 100:
                return left
            if (result := _checked(net, left[number], "builtin", timeout, seed)) is None:
                hopeless.add(number)
            elif result.verdict != "unknown":
                _announce(left.pop(number), result)
        limit, seed = limit * GROWTH, seed + 1
    return left


def ask_verifypn(net: Automaton, properties: dict[int, Automaton], deadline: float) -> dict[int, Automaton]:
    """Returns those that are left. Each gets an equal part of the time that remains."""
    left = dict(properties)
    for done, (number, each) in enumerate(properties.items()):
        if (timeout := (deadline - time.monotonic()) / (len(properties) - done)) <= 0:
            break
        if (result := _checked(net, each, "verifypn", timeout, seed=0)) is not None and result.verdict != "unknown":
            _announce(left.pop(number), result)
    return left


def hand_over(command: list[str], file: str, properties: dict[int, Automaton], deadline: float) -> dict[int, Automaton]:
    """Returns those that are left. Each gets an equal part of the time that remains."""
    left = dict(properties)
    for done, (number, each) in enumerate(properties.items()):
        arguments = command
        for name, value in {"model": MODEL, "properties": file, "number": str(number), "id": each.name}.items():
            arguments = [argument.replace(f"{{{name}}}", value) for argument in arguments]
        if (timeout := (deadline - time.monotonic()) / (len(properties) - done)) <= 0:
            break
        for line in _output(arguments, timeout).splitlines():
            if number in left and line.split()[:3] in (["FORMULA", each.name, x] for x in ("TRUE", "FALSE")):
                print(line.strip(), flush=True)
                del left[number]
    return left


def _checked(net: Automaton, each: Automaton, prover: str, timeout: float, seed: int) -> Result | None:
    try:
        return check_inclusion(net, each, prover=prover, timeout=timeout, seed=seed)
    except (InputError, PluginError) as error:
        print(f"host: error: {error}", file=sys.stderr)
        return None


def _announce(each: Automaton, result: Result) -> None:
    techniques = "EXPLICIT TOPOLOGICAL" if result.proved else "EXPLICIT"
    if result.decided_by == "verifypn":
        techniques = "EXPLICIT STRUCTURAL_REDUCTION"
    print(f"FORMULA {each.name} {'TRUE' if result.holds else 'FALSE'} TECHNIQUES {techniques}", flush=True)


def _has_verifypn(net: Automaton) -> bool:
    """A prover that is missing is refused before any work is done."""
    try:
        check_inclusion(net, "ltl:true", prover="verifypn", timeout=1e-9)
    except InputError:
        return False
    return True


def _output(arguments: list[str], timeout: float) -> str:
    """What it has printed in that time. Its own children end with it."""
    tool = subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, start_new_session=True)
    try:
        return tool.communicate(timeout=timeout)[0].decode(errors="replace")
    except subprocess.TimeoutExpired as expired:
        return (expired.stdout or b"").decode(errors="replace")
    finally:
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):  # macOS gives the second for a group that has ended
                os.killpg(tool.pid, signal.SIGKILL)
        tool.kill()
        tool.wait()


def _command(text: str | None) -> list[str]:
    try:
        command = shlex.split(text or "")
    except ValueError as error:
        raise InputError(f"--then is no command: {error}") from None
    if command and shutil.which(command[0]) is None:
        raise InputError(f"--then names {command[0]!r}, which cannot be run")
    return command


def _seconds() -> float:
    text = os.environ.get("BK_TIME_CONFINEMENT", "3600")
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return min(float(text), 1e6) * SHARE_OF_TIME_USED
    raise InputError(f"BK_TIME_CONFINEMENT must be a number of seconds, not {text!r}")


def _is_coloured() -> bool:
    return Path("iscolored").is_file() and Path("iscolored").read_bytes().strip() == b"TRUE"


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))  # so that the other tool ends too
    sys.exit(main())
