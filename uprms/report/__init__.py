"""How results are shown, always in the user's units. Start at `summary`, an outcome in words.

`terminal` prints an outcome, `gantt` draws it, and `records` gives it as JSON. `campaign` and `paper` report
on many runs. `text`, `palette` and `fonts` are what all of them write and draw with.
"""
