"""The files of this folder, compiled as one module. Each may use those above it."""

include "string_table.pxi"
include "edge_list.pxi"
include "plain_label.pxi"
include "hoa_body.pxi"
include "ba_lines.pxi"
