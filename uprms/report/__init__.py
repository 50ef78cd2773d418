"""How results are shown: tables, JSON records, charts and pages. All times are in the user's units."""
