"""What engines and bounds share. Start at `run`, which is what each of them is given.

`tables` has facts derived from the instance, `plan` is a schedule as arrays, and `dispatch` gives a first
one; `plant` has the same for plants. `rounds`, `threads` and `clock` share out the time, and `never`
is a time that does not come.
"""
