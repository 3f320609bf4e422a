"""Every limit on input. docs/formats.md lists them for users."""

FILE_BYTES = 512 << 20
STATES = 100_000_000
PROPOSITIONS = 100_000
ACCEPTANCE_SETS = 32_768
BOUNDED_STEPS = 10_000  # of X[n], F[n:m] and G[n:m]
NESTING = 50_000  # a parity condition has a level for each set

# Literals in all the labels of an automaton once aliases, products and one-hot letters are written out.
EXPANDED_LITERALS = 20_000_000

# Labels that need a decision diagram.
DIAGRAM_NODES = 1_000_000
DIAGRAM_PROPOSITIONS = 5_000

# Conversion to explicit letters and state-based Büchi acceptance.
EXPLICIT_LETTERS = 65_536
CONVERTED_EDGES = 5_000_000
ACCEPTANCE_DISJUNCTS = 1_024
UNFOLDED_STATES = 100_000  # of a system that is asked for as an automaton
FLATTENED_ARCS = 500_000  # of a network that is read as a net, for its state equation

# Propositions whose values a proof about a net follows. The work is exponential in them.
TRACKED_ATOMS = 6

# Characters in one line of a certificate. JSON takes many times that in memory.
CERTIFICATE_LINE = 20_000_000
# Its lines: so many for each distinct one, and some to spare.
CERTIFICATE_REPEATS, CERTIFICATE_SPARE_LINES = 10, 100_000

# A Promela model: its tokens once macros and inlines are expanded, and the numbers in its variables and channels.
PROMELA_TOKENS = 5_000_000
PROMELA_CELLS = 1_000_000
PROMELA_NAME = 10_000  # characters of one that ## makes
# Levels of statements and expressions; and of includes, of macros in arguments, and of inlines.
PROMELA_NESTING, PROMELA_EXPANSION_DEPTH = 120, 100
