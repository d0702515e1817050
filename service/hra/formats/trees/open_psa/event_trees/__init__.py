"""Open-PSA's event trees: programs that collect formulas and numbers on the way to a sequence."""
