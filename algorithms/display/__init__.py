"""What results look like: layer styles, charts and the report."""
