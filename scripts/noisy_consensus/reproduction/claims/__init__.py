"""Every claim of the paper, with the rule that judges it from a run's tables.

theory, examples, growth, conclusions    the claims, in the order of the paper
rules                                    what a claim is, and the kinds of rule
probes                                   the small examples that some claims need
ledger                                   the verdicts, withheld where our own work is in doubt
"""
