"""How to lower J: better weights, new links, and the nodes whose reliability matters most."""
