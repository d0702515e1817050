"""Each route's kinds of table, and its request from those."""
