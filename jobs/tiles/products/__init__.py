"""The jobs that `allowed` lists, each put together from the steps. A job loads its own on first use."""
