"""What a problem is made of: its variables, its quantities, and their evaluation."""
