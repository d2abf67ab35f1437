"""One short file for each Processing algorithm: its help, its styles and its job."""
