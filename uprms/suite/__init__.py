"""Work that takes more than one solve: certifying, comparing, regression tests and cross-checks."""
