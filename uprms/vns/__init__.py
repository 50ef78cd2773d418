"""The local searches: the tuned one, and the paper's to the letter."""
