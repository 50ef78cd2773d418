"""Where runs take place: in a `pool` on this machine, or on a `cluster`.

Either way a `watchdog` looks after a `worker_process`, which does `one_run` at a time, after a `rehearsal`.
"""
