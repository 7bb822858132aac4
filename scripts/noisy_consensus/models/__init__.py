"""Random models: which links are on at each step. L(t) is the Laplacian of those links.

A model is one file in this folder, with a class that has a `Declaration`. `catalogue` finds it there, so no
list needs its name. docs/how-to/add-a-model.md walks through one. Every command imports all of these files,
so they import SciPy only inside the functions that use it.
"""
