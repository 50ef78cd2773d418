"""Many runs at once: contenders over instances and seeds.

Start at `compare`, which lays out `inputs`, has `execution` hand them to `runners`, keeps the rows in
`storage`, and returns a `comparison` with its `analysis`. `regress` and `update_reference` build on it.
"""
