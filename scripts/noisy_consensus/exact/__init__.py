"""The exact noise index, and the paper's bounds on it.

Start with `solver` for Theorem 1, `bounds` for Theorem 2 and both propositions, and `markov` for memory.
docs/mathematics/paper-to-code.md takes each symbol and result of the paper to its function.
"""
