"""imc2-ltlcross under its first name. Unlike that, it reads standard input only if it is told to."""

import sys

from imc2_plugin.cli.ltlcross import program

if __name__ == "__main__":
    sys.exit(program(reads_standard_input=False))
