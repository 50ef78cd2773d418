"""Where runs take place. Start at `this_machine`; `cluster` is the other place.

In both, a `pool` lends out a `worker_process`, which a `watchdog` looks after from outside. The worker does
`one_run` at a time, after a `rehearsal`, and starts a user's program with the `launcher`.
"""
