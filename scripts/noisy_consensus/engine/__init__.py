"""From a user's options to a result. The command line, Python and the workflow all come through here.

`posing.pose` makes a `Problem` of a graph and options, `methods` lists what can be computed for which model,
and `evaluation.evaluate` runs the method and returns one of the `results`.
"""
