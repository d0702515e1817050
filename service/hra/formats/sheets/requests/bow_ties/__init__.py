"""The request of /bow-tie, from its tables.

A line is a threat or a consequence, with its barriers. `line_tables` finds the roles of their
columns, and `lines` reads them. `criteria` and `measures` are the small tables beside them.
"""
