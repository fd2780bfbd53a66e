"""Times the H2 value and gradient of problem.json in SciPy. Prints milliseconds, value and gradient."""

import json
import os
import sys
import time

import numpy as np
import scipy
from scipy.linalg import solve_discrete_are, solve_discrete_lyapunov

if not os.path.exists("problem.json"):
    print("SciPy", scipy.__version__)
    sys.exit()

with open("problem.json") as file:
    problem = json.load(file)
A, B, Q, R, W, slopes = (np.array(problem[name], dtype=float) for name in ("A", "B", "Q", "R", "W", "slopes"))
parameter, row, column = slopes[:, :3].astype(int).T
clock = time.process_time if problem["cpu"] else time.perf_counter


def solve():
    P = solve_discrete_are(A, B, Q, R)
    BtP = B.T @ P
    Ac = A - B @ np.linalg.solve(R + BtP @ B, BtP @ A)
    by_A = 2 * P @ Ac @ solve_discrete_lyapunov(Ac, W)
    return np.sum(P * W), np.bincount(parameter, by_A[row, column] * slopes[:, 3])


value, gradient = solve()
times = []
while len(times) < problem["samples"] or sum(times) < problem["seconds"]:
    start = clock()
    solve()
    times.append(clock() - start)
print(1000 * np.median(times), value, *gradient)
