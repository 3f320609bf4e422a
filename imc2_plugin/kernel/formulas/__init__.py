"""Formulas of LTL: their truth on a lasso, their tableaux, and the product of an automaton with one."""

from imc2_plugin.kernel.formulas.native import *
