"""Getting jobs done: worker processes, Dask, and the cache of finished joints."""
