"""An instance as a planner's tables: a workbook, a CSV file or a folder of them. Start at `reading`.

Every sheet, column and row gets a meaning or a reason to be set aside; where the evidence does not tell, the
reader asks. `sources` gives sheets, `structure` makes tables of them, `meanings` interprets those, and
`contents` gathers their values. They share one `book`. `writing` lays an instance out so that it reads back
the same.
"""
