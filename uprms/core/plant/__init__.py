"""What engines and bounds share where an instance is a plant (`Instance.is_plant`).

Start at `tables`, which derives the facts. `dispatch` makes a first schedule with `timetable`, and
`relaxation` turns a plant into an instance of version 1.
"""
