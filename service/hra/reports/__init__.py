"""Answers as CSV, xlsx and HTML. The libraries that write them load only when one is asked for."""
