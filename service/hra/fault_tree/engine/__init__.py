"""Boolean functions of independent events, as decision diagrams. It knows nothing of requests.

A `Circuit` is simplified, split into modules and compiled to a `Diagram`, on which probabilities
and minimal sets are read off. `table.py` explains how nodes are stored.
"""
