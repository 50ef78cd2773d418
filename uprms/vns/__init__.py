"""The local searches. Start at `engine`, which picks one by the instance's structure.

Each folder is a search; `plant` is for plants, and `paper` is the paper's to the letter. They see the
instance as a `shop`, share `decoding`, and anneal in a `worker` on each core.
"""
