"""The paper's own TVNS-SA, as printed. Start at `engine`."""
