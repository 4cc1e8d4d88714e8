"""The search among the readings of a term, which the rules know nothing of."""
