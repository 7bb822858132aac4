"""Estimates of J with 99% intervals, for what is beyond the exact solvers, and as a check on them.

`simulation` runs the dynamics and nothing more. `large` serves graphs too large to diagonalise, and `memory`
serves nodes and links that are Markov chains.
"""
