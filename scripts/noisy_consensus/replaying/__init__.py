"""`replay`: the J of a recorded log, and where it comes from. docs/mathematics/replay.md has the method."""
