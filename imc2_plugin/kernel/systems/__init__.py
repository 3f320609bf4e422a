"""The search in the product of a system with the violations of a property, of which neither is built."""

from imc2_plugin.kernel.systems.native import *
