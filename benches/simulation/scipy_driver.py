"""The problems of problems.rs for SciPy's solve_ivp. solver.rs states the protocol."""

import math
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field

# Idle threads of the linear algebra would count as processor time.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.integrate import solve_ivp

MAX_EVENTS = 1000


@dataclass
class Problem:
    start: list[float]
    starts_on: bool
    rates: Callable[[float, np.ndarray, bool], np.ndarray | list[float]]
    guard: Callable[[float, np.ndarray, bool], float]
    """Falls through zero at an event."""
    reset: Callable[[np.ndarray], np.ndarray | list[float]] = lambda x: x
    bands: dict[str, int] = field(default_factory=dict)


def rod_rates(_: float, x: np.ndarray, is_on: bool) -> np.ndarray:
    rates = np.convolve(x, (1.0, -2.1, 1.0), "same")
    rates[0] += 100 * is_on
    return rates


PROBLEMS = {
    "ball": Problem(
        [5, 0], False, lambda t, x, on: [x[1], -10], lambda t, x, on: x[0], lambda x: [1e-12, -0.99 * x[1]]
    ),
    "tank": Problem(
        [10],
        False,
        lambda t, x, on: [5 * on - math.sqrt(max(x[0], 0))],
        lambda t, x, on: 10 - x[0] if on else x[0] - 2,
    ),
    "rod": Problem(
        [0] * 100, True, rod_rates, lambda t, x, on: 22 - x[2] if on else x[2] - 18, bands={"lband": 1, "uband": 1}
    ),
}


def solve(problem: Problem, horizon: float, method: str, tolerance: float) -> list[float]:
    vars(problem.guard).update(terminal=True, direction=-1)  # SciPy reads these attributes of the function
    options = {"rtol": max(tolerance, 3e-14), "atol": tolerance, **(problem.bands if method == "LSODA" else {})}
    now, state, is_on = 0.0, problem.start, problem.starts_on
    events: list[float] = []
    while len(events) < MAX_EVENTS:
        piece = solve_ivp(problem.rates, (now, horizon), state, method, events=problem.guard, args=(is_on,), **options)
        if piece.status != 1:
            break
        now, state, is_on = float(piece.t[-1]), problem.reset(piece.y[:, -1]), not is_on
        events.append(now)
    return events


def main() -> None:
    for request in sys.stdin:
        name, horizon, method, tolerance = request.split()
        start = time.process_time()
        events = solve(PROBLEMS[name], float(horizon), method, float(tolerance))
        print(time.process_time() - start, *events, flush=True)


if __name__ == "__main__":
    main()
