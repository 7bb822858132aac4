"""J with memory, on graphs of any size: a simulation, corrected by quantities whose means are known.

Start with `estimator`. "The estimate" in docs/mathematics/memory.md describes the method.
"""
