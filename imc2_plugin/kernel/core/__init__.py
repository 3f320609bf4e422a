"""What every search uses: prepared automata, their successors by letter, membership of a lasso, and shrinking."""

from imc2_plugin.kernel.core.native import *
