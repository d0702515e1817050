"""Exact inference on a Bayesian network that is given as arrays. Internal."""
