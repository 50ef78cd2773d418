"""From bytes to cells and their values. Start at `grids`, which has the rows and sheets.

`encodings` gives text, `delimited` and `workbooks` give rows, and `numerals` reads their numbers.
`formula_guard` keeps a name from being run as a formula.
"""
