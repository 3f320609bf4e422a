"""The methods of the built-in prover."""

from imc2_plugin.kernel.proving.native import *
