"""The files of this folder, compiled as one module. Each may use those above it."""

include "subformulas.pxi"
include "evaluation.pxi"
include "plain_solver.pxi"
include "terms.pxi"
include "tableau.pxi"
include "symbolic_cycles.pxi"
include "tableau_product.pxi"
