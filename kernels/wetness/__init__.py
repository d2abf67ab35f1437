"""The wetness index and its two terms."""
