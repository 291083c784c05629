"""The report's tables, and their forms as CSV, Markdown and LaTeX."""
