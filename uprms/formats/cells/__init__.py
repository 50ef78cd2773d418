"""From bytes to cells and their values.

`encodings` gives text, `delimited` and `workbooks` give rows, `grids` finds the table in them, and `numerals`
reads its numbers. Start at `grids`.
"""
