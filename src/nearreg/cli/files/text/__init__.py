"""Delimited text: from bytes to lines, to cells, to a table of numbers."""
