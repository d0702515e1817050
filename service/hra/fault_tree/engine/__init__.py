"""Boolean functions of independent events. It knows nothing of requests.

A `Solver` folds a `Circuit`'s constants, and a `Contest` then chooses between two exact engines:
a `Diagram`, whose nodes `table.py` explains, and `elimination`. Only a diagram has minimal sets.
"""
