"""Outcomes for the terminal. Start at `tables`."""
