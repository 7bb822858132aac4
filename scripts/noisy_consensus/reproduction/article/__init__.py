"""The reproduction as one page to read, filled from the tables of a run."""
