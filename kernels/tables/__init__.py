"""Histograms and statistics by zone."""
