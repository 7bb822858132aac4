"""J and its bounds on graphs too large to diagonalise, from sparse solves.

Start with `bounds` for Theorem 2 and R_ave, and with `index` for J. docs/mathematics/large-graphs.md derives
both. They rest on traces of pseudoinverses, which `factor` finds exactly and `trace` estimates.
"""
