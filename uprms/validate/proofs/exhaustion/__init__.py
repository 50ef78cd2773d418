"""Checks an ExhaustionProof, by going through all partial schedules. Start at `layers`.

`shop` has the instance as arrays, `prices` rules partial schedules out, and `states` stores and thins them.
"""
