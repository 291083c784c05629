"""Where the elements are, as a function of a problem's variables."""
