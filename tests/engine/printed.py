"""The paper's program as printed, on SciPy's solver: the reference beyond brute force."""

from bisect import bisect_left

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def printed(case):
    """The optimum of each objective in turn, or None where there is no plan."""
    problem, rates, (n, m) = case.problem, case.rates, case.matrix.shape
    km, unit = np.nan_to_num(case.matrix, posinf=0), np.ones((n, m)) * (1 if problem.split else problem.demand[:, None])

    def row(open=0, physicians=0, people=0):
        return np.concatenate((np.zeros(m) + open, np.zeros(m) + physicians, (people * unit).ravel()))

    fees = 0 if rates.cost_per_person is None else rates.cost_per_person
    sums = {
        "stations": row(open=1),
        "physicians": row(physicians=1),
        "distance": row(people=km),
        "coverage": row(people=-1.0 * (km <= rates.coverage_distance)),
        "cost": row(rates.opening_cost, rates.cost_per_physician, rates.cost_per_person_km * km + fees),
    }
    rules = [LinearConstraint(row(people=j[:, None]), d, d) for j, d in zip(np.eye(n), problem.demand, strict=True)]
    for i in np.eye(m):
        rules.append(LinearConstraint(row(physicians=-problem.per_physician * i, people=i), ub=0))
        rules.append(LinearConstraint(row(open=-problem.capacity * i, people=i), ub=0))
        rules.append(LinearConstraint(row(open=-problem.minimum * i, people=i), lb=0))
    rules += [LinearConstraint(sums[limit.goal.name], ub=limit.most) for limit in problem.limits]

    def least(cost, longest):
        people = (case.matrix <= longest + 1e-9) * problem.demand[:, None] / unit
        bounds = Bounds(
            row(open=problem.must_open), np.concatenate((np.ones(m), np.full(m, problem.people), people.ravel()))
        )
        found = milp(cost, constraints=rules, integrality=1, bounds=bounds, options={"mip_rel_gap": 0})
        return float(cost @ np.rint(found.x)) if found.success else None

    longest, best = km.max(), []
    if least(row(), longest) is None:
        return None
    for name, slack in case.order:
        if name == "longest distance":
            levels = np.unique(case.matrix[case.matrix <= longest + 1e-9])
            best.append(float(levels[bisect_left(levels, True, key=lambda level: least(row(), level) is not None)]))
            longest = min(longest, best[-1] * (1 + slack))
        else:
            best.append(least(sums[name], longest))
            rules.append(LinearConstraint(sums[name], ub=best[-1] + slack * abs(best[-1]) + 1e-7))
    return best
