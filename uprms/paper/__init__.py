"""The experiments of Al-Harkan and Qamhan (2019), rerun on instances drawn as they describe.

Start at `design`. `experiments` carries it out, and `claims` holds the paper to the `measures` of the runs.
"""
