"""The moves. Two blocks of jobs trade places, on one machine or on two; one of them may be empty.

Start at `draw`. It takes its blocks and places from `blocks`, or from `fitting` and `linking` to keep setups
short, and writes a `draft`, which changes nothing yet.
"""
