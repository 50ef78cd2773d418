"""A campaign on disk. Start at `folder`; `run_format` is one line of its file of runs."""
