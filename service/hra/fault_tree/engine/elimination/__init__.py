"""Variable elimination: exact, with no subtraction, at a cost that is known beforehand.

It needs no good order of the events, only a narrow graph of gates and inputs.

    factoring  ->  min_fill  ->  bracketing  ->  factors  ->  evaluation
    (the graph)    (an order)    (its joins)     (tables)     (on `hra.inference`)

`planning` runs the first three within a budget.
"""
