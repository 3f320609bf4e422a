"""Shows that the tests have teeth: breaks one rule of the prover or the checker at a time, and expects a failure."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from tests.mutants.catalogue import ALL_MUTANTS, MUTANTS_OF_THE_CHECKER
from tests.mutants.trial import BrokenSuiteError, Fate, fates
from tests.support import ROOT


def copy_of_the_project(folder):
    copy = shutil.copytree(ROOT, folder / "copy", ignore=shutil.ignore_patterns(".*", "results"), symlinks=True)
    if not (grammars := copy / "imc2_plugin" / "grammars").exists():
        grammars.symlink_to("../grammars")
    return copy


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutants", description=__doc__)
    parser.add_argument("text", nargs="?", default="", help="take only the mutants whose name has this text")
    parser.add_argument("--checker", action="store_true", help="take only the mutants of the checker")
    options = parser.parse_args()
    mutants = [x for x in (MUTANTS_OF_THE_CHECKER if options.checker else ALL_MUTANTS) if options.text in x.name]
    if not mutants:
        parser.error(f"no mutant's name has {options.text!r}")

    caught = 0
    with tempfile.TemporaryDirectory() as folder:
        try:
            for mutant, fate in fates(copy_of_the_project(Path(folder)), mutants):
                print(f"{fate.value:<11}{mutant.name}", flush=True)
                caught += fate is Fate.CAUGHT
        except BrokenSuiteError as error:
            sys.exit(f"{error}\nThe tests fail with nothing broken.")
    print(f"{caught} of {len(mutants)} mutants are caught.")
    sys.exit(caught < len(mutants))


if __name__ == "__main__":
    main()
