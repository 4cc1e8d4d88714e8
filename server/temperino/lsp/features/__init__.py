"""One module for each group of requests. Every module here is loaded: see `registry`."""
