"""Random models: which links are on at each step. L(t) is the Laplacian of those links."""
