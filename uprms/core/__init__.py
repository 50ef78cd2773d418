"""What engines and bounds share: the run's clock and best results, derived tables, and kernel tools."""
