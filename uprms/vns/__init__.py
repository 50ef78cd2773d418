"""The local searches: the tuned ones for the makespan, one for plants, and the paper's to the letter."""
