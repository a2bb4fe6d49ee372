"""The cache, and jobs in other processes."""
