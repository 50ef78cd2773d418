"""What a campaign is given: `instances`, `contenders`, perhaps with a `command_line`, and `references`.

Start at `tasks`, which makes a run of each instance, contender and seed.
"""
