"""The figures of the paper, and those that go beyond it. They draw tables, and compute nothing."""
