"""The search for shops with equal machines to spare, where exclusive resources alone set the pace.

Start at `search`. `seating` gives its jobs their machines.
"""
