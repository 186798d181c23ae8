"""From results to files, exports and the report."""
