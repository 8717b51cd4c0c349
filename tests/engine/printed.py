"""The paper's program as printed, on SciPy's solver: the reference beyond brute force."""

from bisect import bisect_left

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.engine.meanings import Plans


def printed(case):
    """The optimum of each objective in turn, or None where there is no plan."""
    problem, (n, m) = case.problem, case.matrix.shape
    assert not problem.restrictions, "Only brute force knows restrictions."
    km, unit = np.nan_to_num(case.matrix, posinf=0), np.ones((n, m)) * (1 if problem.split else problem.demand[:, None])

    def row(open=0, physicians=0, people=0):
        return np.concatenate((np.zeros(m) + open, np.zeros(m) + physicians, (people * unit).ravel()))

    # A sum's coefficients are its values with one variable at 1 and the others at 0.
    ones = np.eye(2 * m + n * m)
    units = Plans(case, ones[:, 2 * m :].reshape(-1, n, m) * unit, np.zeros((1, n)))
    units.opened, units.physicians = ones[:, :m], ones[:, m : 2 * m]
    rules = [LinearConstraint(row(people=j[:, None]), d, d) for j, d in zip(np.eye(n), problem.demand, strict=True)]
    for i in np.eye(m):
        rules.append(LinearConstraint(row(physicians=-problem.per_physician * i, people=i), ub=0))
        rules.append(LinearConstraint(row(open=-problem.capacity * i, people=i), ub=0))
        rules.append(LinearConstraint(row(open=-problem.minimum * i, people=i), lb=0))
    rules += [LinearConstraint(units.value(limit.goal.name), ub=limit.most + 1e-9) for limit in problem.limits]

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
            best.append(least(units.value(name), longest))
            rules.append(LinearConstraint(units.value(name), ub=best[-1] + slack * abs(best[-1]) + 1e-7))
    return best
