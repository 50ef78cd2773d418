"""Answers as HTML for a notebook, with no script and no style that could leak. Start at `display`."""
