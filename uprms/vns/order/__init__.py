"""The search over job orders, where few jobs run at once. Start at `search`."""
