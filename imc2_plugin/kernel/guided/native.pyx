"""The files of this folder, compiled as one module. Each may use those above it."""

include "letter_selection.pxi"
include "lasso_search.pxi"
include "stems.pxi"
include "loops.pxi"
include "walks.pxi"
