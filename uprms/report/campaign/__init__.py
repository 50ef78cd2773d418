"""A campaign's results. Start at `tables`, which `terminal`, `exports` and `page` each lay out.

`wording` is what stands beside them. The page has `charts`, and links to the `schedules`.
"""
