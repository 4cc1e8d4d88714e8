"""Finding things at a position: items, names, info nodes, the variables in scope."""
