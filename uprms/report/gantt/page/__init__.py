"""A schedule as one self-contained HTML page. Start at `render`, which fills in `page.html`.

That includes the chart, `gantt.html`, with `page.css` and `page.js`. `axis` places times, and `tips` words
what hovering shows.
"""
