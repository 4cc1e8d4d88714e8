"""The search around the rules: passes over a term, overloading, memoization and error recovery."""
