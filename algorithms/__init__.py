"""One file for each Processing algorithm, over a small base class."""
