"""A time later than any in a schedule, and small enough to add a few of in 64 bits."""

NEVER = 2**60
