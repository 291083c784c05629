"""Everything that can be minimised, limited or measured: a file for each kind of quantity.

`base.Quantity` is the interface, and `catalog` lists the files.
"""
