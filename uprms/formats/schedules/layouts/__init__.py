"""One module for each layout of a schedule file. Each returns it `as_written`; start at `table`."""
