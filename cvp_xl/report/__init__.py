"""Results and templates as tables, formats and chart descriptions, for every output."""
