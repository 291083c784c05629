"""What a study shows: statistics, tables, figures and the page."""
