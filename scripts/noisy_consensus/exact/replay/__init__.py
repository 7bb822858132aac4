"""The exact J of a recorded log. docs/mathematics/replay.md derives the method."""
