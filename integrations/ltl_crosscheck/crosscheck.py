"""imc2-ltlcross under its first name. Unlike that, it reads standard input only if it is told to."""

import shutil
import subprocess
import sys
import sysconfig


def main(arguments: list[str]) -> int:
    program = shutil.which("imc2-ltlcross", path=sysconfig.get_path("scripts")) or "imc2-ltlcross"
    names_standard_input = any(word in ("-", "-F-") or word.endswith("=-") for word in arguments)
    return subprocess.run([program, *arguments], stdin=None if names_standard_input else subprocess.DEVNULL).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
