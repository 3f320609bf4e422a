"""python -m imc2_plugin is the command imc2."""

import sys

from imc2_plugin.cli import program

if __name__ == "__main__":
    sys.exit(program())
