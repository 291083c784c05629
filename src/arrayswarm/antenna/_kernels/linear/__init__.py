"""Finding the lobes along one cut: sample the pattern, then refine its peaks."""
