"""Pattern models: what gives the field of a batch of designs, and finds its lobes.

`base.PatternModel` is the interface. `plain.NumpyModel` is the one to read, and
`compiled.CompiledModel` gives the same answers far faster. `building.build_model` chooses one.
"""
