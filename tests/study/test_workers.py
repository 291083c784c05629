"""The command in real processes, which are interrupted, killed and resumed."""

import csv
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from study.guests import Bowl, Idle, Walk, hill_climb, outcomes

from arrayswarm import compare, optimizer
from arrayswarm.cli.app import main
from arrayswarm.study.planning.plan import plan
from arrayswarm.study.planning.studyfile import expanded
from arrayswarm.study.running import watchdog
from arrayswarm.study.running.execute import execute, runner
from arrayswarm.study.store import load, writing

# The run of Walk with seed 2 waits for as long as the file named by GATE exists.
STUDY = """
budget = 200
runs = 5
problems = ["study.guests:Bowl"]
algorithms = ["pymoo-ga", { name = "study.guests:Walk", options = { trouble = "wait", at = 2 } }]
"""
COMMAND = ["-c", "from arrayswarm.cli.app import main; main()", "compare"]


class Site:
    """A folder with a study in it, and the processes started there."""

    def __init__(self, folder, stack):
        self.folder, self._stack = folder, stack
        self.file, self.out, self.gate = folder / "study.toml", folder / "out", folder / "gate"
        self.file.write_text(STUDY)
        self.gate.touch()

    def start(self, *arguments):
        tests = str(Path(__file__).parents[1])
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            env=os.environ | {"GATE": str(self.gate), "PYTHONPATH": tests},
            cwd=self.folder,
        )
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process

    def half_way(self, *options):
        """The running command, and the process that is stuck in one of its runs."""
        command = self.start(*COMMAND, self.file, "--out", self.out, *options)
        until(lambda: self.stuck() or command.poll() is not None)
        (stuck, *_) = self.stuck()
        until(lambda: len(load(self.out).runs) >= 3)
        return command, stuck

    def stuck(self):
        return [int(path.suffix[1:]) for path in self.folder.glob("gate.*")]

    def check_resumed(self, jobs=1, scheduler=None):
        kept = {(run.algorithm, run.seed, run.seconds) for run in load(self.out).runs}
        assert len(kept) < 10
        self.gate.unlink(missing_ok=True)
        study = plan(**expanded(self.file))
        with runner(study, jobs, scheduler) as run_all, writing(self.out) as store:
            execute(study, store, run_all, None)
        results = load(self.out)
        assert kept < {(run.algorithm, run.seed, run.seconds) for run in results.runs}
        assert outcomes(results) == outcomes(compare(self.file))


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    with ExitStack() as stack:
        yield Site(tmp_path, stack)


def until(condition):
    deadline = time.monotonic() + 180
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_killed_half_way_and_resumed(site, jobs):
    command, _ = site.half_way("--jobs", jobs)
    command.kill()
    command.wait()
    site.check_resumed(jobs)


@pytest.fixture
def ctrl_c():
    """A shell makes a background job ignore it."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_a_run_that_swallows_ctrl_c_is_not_kept(ctrl_c, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        compare(Bowl(), Walk(trouble="swallow Ctrl-C"), budget=50, runs=3, out=tmp_path)
    assert [run.seed for run in load(tmp_path).runs] == [0]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
@pytest.mark.slow
def test_ctrl_c_ends_the_workers_and_keeps_the_runs(site, ctrl_c):
    command, worker = site.half_way("--jobs", 2)
    command.send_signal(signal.SIGINT)
    assert command.wait(60) == 130
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)
    site.check_resumed()


@pytest.mark.slow
def test_a_run_that_kills_its_worker_fails_alone():
    results = compare(Bowl(), Walk(trouble="die"), budget=50, runs=3, jobs=2)
    assert [run.evaluations for run in results.runs] == [50, 0, 50]
    assert "worker process died" in results.failures[0].error


SLEEPY = {
    "sleepy": {"name": "study.guests:hill_climb", "options": {"trouble": "sleep"}},
    "awake": hill_climb,
}


def check_time_limit(**where):
    results = compare("study.guests:Bowl", SLEEPY, budget=50, runs=1, time_limit=2, **where)
    assert [run.error for run in results.runs] == ["it ran over the time limit of 2 s", None]


@pytest.mark.slow
def test_a_run_that_overruns_fails_and_the_study_goes_on():
    check_time_limit(jobs=1)


def test_a_silent_run_is_named(monkeypatch):
    named = threading.Event()
    monkeypatch.setattr(watchdog, "SILENCE", 0.1)

    @optimizer
    def waits(problem, rng):
        assert named.wait(60)
        problem(problem.lower)

    def notify(message):
        assert message.startswith("waits on Bowl, seed 3, has evaluated nothing")
        named.set()

    (job,) = plan(Bowl(), waits, 1, 1, 3).jobs
    assert job.outcome(notify).error is None


def test_a_pymoo_algorithm_that_asks_for_nothing_fails():
    (run,) = compare(Bowl(), Idle(), budget=100, runs=1).failures
    assert "evaluated nothing in 1,000 steps" in run.error


@pytest.mark.slow
def test_on_dask_with_a_worker_and_then_the_command_killed(site, monkeypatch):
    pytest.importorskip("distributed")
    contact = site.folder / "scheduler.json"
    local = "--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", contact
    quiet = "--dashboard-address", "127.0.0.1:0"
    site.start("-m", "dask", "scheduler", "--port", 0, *local, *quiet)
    until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    options = "--no-nanny", "--nthreads", 1, *local, *quiet
    workers = [site.start("-m", "dask", "worker", *options) for _ in range(2)]

    command, stuck = site.half_way("--scheduler", address)
    os.kill(stuck, getattr(signal, "SIGKILL", signal.SIGTERM))
    until(lambda: len(site.stuck()) == 2)  # the other worker has taken it over
    assert sum(worker.poll() is None for worker in workers) == 1
    command.kill()
    command.wait()
    site.check_resumed(scheduler=address)
    check_time_limit(scheduler=address)
    check_silence_is_heard(site.folder / "heard", monkeypatch, address)


def check_silence_is_heard(heard, monkeypatch, address):
    """The run goes on only once its name has reached the process that started the study."""

    @optimizer
    def waits(problem, rng):
        from arrayswarm.study.running import watchdog

        watchdog.SILENCE = 0.1
        for _ in range(600):
            if heard.exists():
                problem(problem.lower)
                return
            time.sleep(0.05)

    monkeypatch.setattr("arrayswarm.study.running.workers.to_terminal", heard.write_text)
    for time_limit in (None, 60):
        where = {"scheduler": address, "time_limit": time_limit}
        assert not compare("study.guests:Bowl", waits, budget=1, runs=1, **where).failures
        assert "waits on" in heard.read_text()
        heard.unlink()


def test_the_command_prints_a_table_and_writes_its_files(tmp_path, capsys):
    options = "--algorithms", "ilpso, pymoo-de,study.guests:broken", "--budget", "300"
    with pytest.raises(SystemExit) as ended:
        main(["compare", "aperture10", *options, "--runs=2", "--jobs=1", f"--out={tmp_path}"])
    printed = capsys.readouterr()
    assert ended.value.code == 1
    assert "on purpose" in printed.out and "6 of 6 runs done" in printed.err
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["algorithm"], row["seed"], row["evaluations"]) for row in rows[:3]] == [
        ("ilpso", "0", "300"),
        ("ilpso", "1", "300"),
        ("pymoo-de", "0", "300"),
    ]
    assert "on purpose" in (tmp_path / "report.html").read_text("utf-8")
