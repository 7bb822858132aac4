"""J and its bounds on graphs too large to diagonalise, from sparse solves."""
