"""Where each cell's water goes, and what follows from sweeping along that."""
