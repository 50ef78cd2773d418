"""Lower bounds on objectives with sums over the jobs. docs/certificates.md has the reasoning.

Start at `prices`, the strong bound. It prices the jobs so that the machines' best `routes` take each about
once. These are found by `labels`, on each `grid` of a `ladder`. `queue` is the quick bound, which prices the
time of one `bottleneck`. Both charge the jobs' `costs`, climb by `ascent`, and add the other `terms`.
"""
