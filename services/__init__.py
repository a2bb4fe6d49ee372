"""Studies, storage, the cache, web routes and the command line."""
