"""The independent checks. Each gives rows with a `case`, a `result` and a `detail`, beside its numbers."""
