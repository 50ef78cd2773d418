"""Outcomes for the terminal. Start at `tables`.

`gantt` is a chart in characters, `interpretation` is how a file was understood, and `crosscheck` is a tally.
"""
