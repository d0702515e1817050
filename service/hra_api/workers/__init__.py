"""The processes that compute. Each runs the routes on whole requests, from bytes to bytes."""
