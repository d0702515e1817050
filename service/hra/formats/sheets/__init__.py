"""Requests from tables in CSV, TSV or xlsx: bytes to cells, cells to tables, tables to fields."""
