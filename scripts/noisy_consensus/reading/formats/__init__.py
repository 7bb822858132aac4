"""One file for each format. `known` has the table of them."""
