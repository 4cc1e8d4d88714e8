"""Editor features: plain functions from a `Document` to plain data, with no type of the protocol."""
