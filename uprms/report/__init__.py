"""How results are shown, always in the user's units. Start at `summary`, an outcome in words.

`terminal` prints an outcome, `gantt` draws it, `notebook` displays it, and `records` gives it as JSON.
`campaign` and `paper` report on many runs. All use `text`, `palette`, `fonts` and `templates`.
"""
