"""How sure a total is, and what would lower it: the parts that all methods share. Internal."""
