"""python -m tests.fuzz TARGET FOLDER [libFuzzer's flags, such as -max_total_time=600]

The folder keeps the inputs that reached new code.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["imc2_plugin"]):
    from tests.fuzz.targets import SEEDS, TARGETS

WORDS = "HOA: States: Start: AP: Alias: Acceptance: --BODY-- State: --END-- --ABORT-- Inf( Fin( /* */ -> cycle{ @a"
WORDS += " proctype atomic d_step unless inline typedef select for( :: #define #if chan else goto run eval( ?? !! [] <>"

target, folder, *flags = sys.argv[1:]
(corpus := Path(folder, target)).mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(SEEDS):
    (corpus / f"seed{number}").write_bytes(seed)
(dictionary := Path(folder, "words")).write_text("".join(f'"{word}"\n' for word in WORDS.split()))
settings = [f"-dict={dictionary}", "-max_len=500", f"-artifact_prefix={corpus}-"]
atheris.Setup([sys.argv[0], str(corpus), *settings, *flags], TARGETS[target])
atheris.Fuzz()
