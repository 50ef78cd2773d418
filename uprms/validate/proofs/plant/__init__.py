"""The checks of proofs about plants.

`facts` derives what holds in every schedule. `objective` checks a PlantProof, whose bound on the makespan
rests on the `work` on a `bottleneck`, or on a proof about the `relaxation`.
"""
