"""The language server. `server` owns the protocol; `session` checks and answers, in a worker process."""
