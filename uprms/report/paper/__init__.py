"""The results of the paper's experiments. Start at `files`, which writes `tables` and `figures`."""
