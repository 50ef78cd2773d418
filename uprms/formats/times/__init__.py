"""Times as people write them. Start at `clock`, which puts them on one axis.

`units` finds the unit in a heading, `spans` reads `1:30` and `90 min`, and `dates` reads dates and
timestamps. `settings` has the user's answers about the axis, and `shown` goes the other way.
"""
