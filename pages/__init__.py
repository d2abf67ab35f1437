"""Charts and the report, drawn from results."""
