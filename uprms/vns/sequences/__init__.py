"""The search over machine sequences, where no resource binds. Start at `search`."""
