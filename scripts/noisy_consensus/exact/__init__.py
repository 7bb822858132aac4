"""The exact index: the solver, its operator and basis, the bounds, and memory up to 16 nodes."""
