"""A computed verdict on each claim of the paper."""
