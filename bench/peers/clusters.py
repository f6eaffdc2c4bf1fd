"""Clusters both axes of a matrix of f64 as analysts do today, with the counts given. Prints each method's labels as JSON."""
import json
import sys

import numpy
from scipy.cluster.hierarchy import fcluster, ward
from sklearn.cluster import KMeans, SpectralBiclustering

# Positive values that reach beyond this are counts or intensities.
LARGEST_LOG = 40

path, (rows, *counts) = sys.argv[1], map(int, sys.argv[2:])
x = numpy.fromfile(path).reshape(rows, -1)
if x.min() >= 0 and x.max() > LARGEST_LOG:
    x = numpy.log2(1 + x)
centred = x - x.mean(axis=1, keepdims=True)


def on_both_axes(cluster):
    return [cluster(items, count) for items, count in zip([centred, centred.T], counts)]


def spectral():
    components = min(6, min(x.shape) - 2)
    # Its scaling divides by each row's and column's sum.
    model = SpectralBiclustering(tuple(counts), n_components=components, n_best=min(3, components), random_state=0)
    model.fit(x - x.min() + 1e-9)
    return model.row_labels_, model.column_labels_


found = {
    "k-means": on_both_axes(lambda items, count: KMeans(count, n_init=10, random_state=0).fit_predict(items)),
    "Ward": on_both_axes(lambda items, count: fcluster(ward(items), count, "maxclust")),
    "spectral": spectral(),
}
print(json.dumps({
    name: {"rowLabels": rows.tolist(), "columnLabels": columns.tolist()} for name, (rows, columns) in found.items()
}))
