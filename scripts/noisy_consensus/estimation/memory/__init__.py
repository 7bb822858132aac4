"""J with memory, on graphs of any size: a simulation, less quantities whose means are known."""
