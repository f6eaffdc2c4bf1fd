"""Times what analysts use today on a matrix of f64 in row-major order. Prints JSON: seconds, or null if too large."""
import json
import statistics
import sys
import time

import numpy
from scipy.cluster.hierarchy import ward
from sklearn.cluster import SpectralBiclustering

# Ward's distances take 4 n² bytes.
MOST_WARD_ITEMS = 20_000

path, (rows, row_clusters, column_clusters, runs) = sys.argv[1], map(int, sys.argv[2:])
x = numpy.fromfile(path).reshape(rows, -1)


def timed(work, count):
    times = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def spectral(clusters):
    model = SpectralBiclustering(clusters, random_state=0)
    model.fit(x)
    return timed(lambda: model.fit(x), runs)


print(json.dumps({
    "spectral": spectral((row_clusters, column_clusters)),
    "quickSpectral": spectral(3),
    "ward": timed(lambda: (ward(x), ward(x.T)), 1) if max(x.shape) <= MOST_WARD_ITEMS else None,
}))
