"""How results are shown, always in the user's units. Start at `summary`, an outcome in words.

`terminal` prints an outcome, `gantt` draws it, and `records` gives it as JSON. `campaign` and `paper` report
on many runs. All write and draw with `text`, `palette`, `fonts` and `templates`.
"""
