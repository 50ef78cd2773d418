"""Runs on a Dask cluster. Start at `client`; `worker` is the part that runs on Dask's workers."""
