"""The request of /event-tree, from its tables.

`sequence_tables` finds the roles. `paths` reads each row's `marks`, `blanks` settles the empty
cells among them, and `polarity` what a "yes" means. `route` puts the request together.
"""
