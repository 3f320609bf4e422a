import sys

from imc2_plugin.cli.ltlcross import program

sys.exit(program())
