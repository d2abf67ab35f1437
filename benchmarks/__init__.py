"""Accuracy against exact answers, and speed against other programs."""
