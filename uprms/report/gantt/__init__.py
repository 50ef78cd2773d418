"""Pictures of a schedule. Start at `picture`, which saves one.

`scene` composes what is shown out of `shapes`. `chart` draws that with matplotlib, and `page` for a browser.
`short_names` is for jobs whose bars are too short for their names, and `time_marks` for the axis.
"""
