"""Reading lobes, shoulders and widths from samples of a pattern, for any model."""
