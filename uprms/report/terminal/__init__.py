"""Outcomes for the terminal. Start at `tables`; `gantt` is a chart in characters, `crosscheck` a tally."""
