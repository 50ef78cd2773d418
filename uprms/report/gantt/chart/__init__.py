"""A Gantt chart as a matplotlib figure. Lengths are in points, and the x axis is in ticks.

Start at `layout`, which places the `lanes`, the `resources` and the `captions`. All draw with the `pen`.
"""
