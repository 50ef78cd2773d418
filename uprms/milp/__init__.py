"""The MILP of Al-Harkan and Qamhan (2019), on SCIP or HiGHS. Start at `formulation`, the paper's constraints.

It fills a `program` with the variables that are in `scope`, and adds `cuts`. The engines `corrected` and
`printed` hand that to the `solver`, which runs in a `worker` process; `export` writes it for other solvers.
"""
