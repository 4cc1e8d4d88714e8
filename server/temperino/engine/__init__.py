"""Files, items, their dependencies, the cache and the workers."""
