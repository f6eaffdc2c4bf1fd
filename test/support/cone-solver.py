"""Minimises F with CVXOPT's interior-point solver. Reads the problem as JSON, and writes U."""
import json
import sys

from cvxopt import matrix, solvers, spmatrix

problem = json.load(sys.stdin)
x, tau = problem['x'], problem['tau']
rows, columns = len(x), len(x[0])
observed = [(i * columns + j, cell) for i, row in enumerate(x) for j, cell in enumerate(row) if cell is not None]
edges = [(w, [(i * columns + k, j * columns + k) for k in range(columns)]) for i, j, w in problem['rowEdges']]
edges += [(w, [(k * columns + i, k * columns + j) for k in range(rows)]) for i, j, w in problem['columnEdges']]

# Huber(r) is the least of a²/2 + τ·b with |r − a| ≤ b. The unknowns are U, each a, each b, and each edge's length.
first_a = rows * columns
first_b = first_a + len(observed)
first_length = first_b + len(observed)
size = first_length + len(edges)
inequalities, bounds = [], []
for at, (cell, value) in enumerate(observed):
    for sign in (1, -1):
        inequalities.append({cell: sign, first_a + at: sign, first_b + at: -1})
        bounds.append(sign * value)
for at, (_, pairs) in enumerate(edges):
    inequalities += [{first_length + at: -1}] + [{a: 1, b: -1} for a, b in pairs]
    bounds += [0] * (1 + len(pairs))

entries = [(float(factor), row, unknown) for row, terms in enumerate(inequalities) for unknown, factor in terms.items()]
solution = solvers.coneqp(
    spmatrix(1.0, range(first_a, first_b), range(first_a, first_b), (size, size)),
    matrix([0.0] * first_b + [float(tau)] * len(observed) + [float(problem['lambda'] * w) for w, _ in edges]),
    spmatrix(*zip(*entries), (len(inequalities), size)),
    matrix([float(bound) for bound in bounds]),
    {'l': 2 * len(observed), 'q': [1 + len(pairs) for _, pairs in edges], 's': []},
    options={'show_progress': False, 'reltol': 1e-10, 'abstol': 1e-10, 'feastol': 1e-8},
)
json.dump([list(solution['x'][i * columns:(i + 1) * columns]) for i in range(rows)], sys.stdout)
