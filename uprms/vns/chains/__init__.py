"""The search by chains of machine changes, where machines are nearly full. Start at `search`."""
