"""The guided search and its tactics."""

from imc2_plugin.kernel.guided.native import *
