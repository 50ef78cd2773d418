"""From a sheet to a table, before its columns have a meaning.

Start at `table`. `header` finds the headings, `column` tells what kind of values each has, and `rows` sets
remarks and `totals` aside.
"""
