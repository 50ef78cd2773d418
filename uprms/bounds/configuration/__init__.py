"""Bounds from the sets of jobs that can run at one moment. Start at `columns`."""
