"""The joint bound, which sees setups, release dates and resources together. Start at `bound`.

Each job enters a machine by an arc from the job before. `arcs` finds the cheapest at given prices, `program`
is the LP that gives those, and `families` finds the groups of jobs that a machine must enter from outside.
"""
