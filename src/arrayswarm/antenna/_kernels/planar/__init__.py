"""Finding the sidelobes of a planar array, over the whole visible hemisphere."""
