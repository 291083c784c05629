from arrayswarm.study.planning.plan import plan


def run_one(problem, algorithm, *, budget=None, seed=0):
    """One run, here and without a store; whatever it raises is passed on."""
    (job,) = plan([problem], [algorithm], budget, 1, seed).jobs
    return job.run()
