"""A checker for each kind of proof. Start at `facts`, the only truths that they may assume."""
