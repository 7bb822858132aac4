"""What serves only the reproduction of the paper: its figures, claims, checks and the article."""
