"""From a name, a file or a Python object to a graph: bytes → table → layout → links → graph.

load.py        the one way in
files/         a path → bytes, members or text
formats/       files that describe themselves → links
tables/        text and objects → a table; a table and its layout → links
guess/         a table → its layout, with a warning or a refusal if in doubt
merging.py     links → a graph
unused_options.py   what the user asked for in vain
builtin/, catalogue/   graphs that need no file
fitness.py, node_values.py, row_numbers.py   fitness by node
"""
