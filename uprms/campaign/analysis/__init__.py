"""What follows from a campaign's rows: `findings` for each instance, then `statistics` over all."""
