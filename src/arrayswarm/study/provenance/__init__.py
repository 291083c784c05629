"""What a label's runs came from, and whether an entry is still the same."""
