"""The route bound: the machines' best-paid sequences must together earn every job's price. Start at `bound`.

`labels` finds the best routes, `memory` says which jobs a route may not repeat, and `program` is the LP that
sets the prices. Where those prove no more, `closing` lists the routes that could still serve, and `partition`
searches among them.
"""
