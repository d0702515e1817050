"""The processes that compute, and the pool that shares them. They take bytes, and give bytes."""
