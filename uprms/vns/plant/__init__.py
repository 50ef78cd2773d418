"""The search for plants: annealing over machine sequences, for every feature and objective.

Start at `engine`, and go on to `search`, which drives the kernel in `annealing` with a `thermostat` and
`pricing`. The kernel draws one of `moves`, has it judged by `timing` at the `prices`, and keeps it in
`state`. `shop` is the plant as kernels see it, `construction` makes first schedules, and `lanes` turns a head
count into downtime.
"""
