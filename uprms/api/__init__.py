"""The public functions as a notebook wants them. They add conveniences, and no logic. Start at `calls`.

They and those for `files` take their `arguments` as paths, results, `frames` or `pyjobshop`'s objects, and
give `answers` that can show themselves. `stopping` ends a call early.
"""
