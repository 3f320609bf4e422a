"""Formulas of LTL: their truth on a lasso, and the product of an automaton with a tableau that is built on demand."""

from imc2_plugin.kernel.formulas.native import *
