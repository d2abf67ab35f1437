"""Compiling, caching, threads, progress and errors: all that is not hydrology."""
