"""The reproduction as one page to read, filled from the tables of a run.

templates/      the text: article.html.jinja lists its sections
page            fills the templates
exhibits        a figure, with its caption and its table
verdicts        the ledger, as the text asks about it
typesetting     numbers, symbols and equations
"""
