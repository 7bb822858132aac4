# J between its bounds on grids too large for the exact solver.
