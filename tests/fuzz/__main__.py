"""python -m tests.fuzz parsers|bulk [libFuzzer's flags, such as -max_total_time=600]"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["imc2_plugin"]):
    from tests.fuzz.targets import SEEDS, TARGETS

WORDS = "HOA: States: Start: AP: Alias: Acceptance: --BODY-- State: --END-- --ABORT-- Inf( Fin( /* */ -> cycle{ @a"

with tempfile.TemporaryDirectory() as folder:
    (corpus := Path(folder, "corpus")).mkdir()
    for number, seed in enumerate(SEEDS):
        (corpus / str(number)).write_bytes(seed)
    (dictionary := Path(folder, "words")).write_text("".join(f'"{word}"\n' for word in WORDS.split()))
    atheris.Setup(
        [sys.argv[0], str(corpus), f"-dict={dictionary}", "-max_len=500", *sys.argv[2:]], TARGETS[sys.argv[1]]
    )
    atheris.Fuzz()
