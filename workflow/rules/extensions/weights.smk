# What better weights save.
