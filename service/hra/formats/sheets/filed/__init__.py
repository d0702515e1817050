"""A request inside its xlsx report: sheets that say what they are, so that nothing is guessed.

Each cell of an input sheet has a path into the request: its sheet's pattern, whose gaps the row's
first cells fill, and then its column's header. The request's schema says what type stands there.
"""
