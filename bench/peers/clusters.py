"""Clusters both axes of a normalised matrix of f64, with the counts given. Prints each method's labels as JSON."""
import json
import sys

import numpy
from scipy.cluster.hierarchy import fcluster, ward
from sklearn.cluster import KMeans, SpectralBiclustering, SpectralClustering
from sklearn.decomposition import PCA
from sklearn.preprocessing import normalize

path, (rows, row_clusters, column_clusters) = sys.argv[1], map(int, sys.argv[2:])
x = numpy.fromfile(path).reshape(rows, -1)
centred = x - x.mean(axis=1, keepdims=True)


def k_means(items, count):
    return KMeans(count, n_init=10, random_state=0).fit_predict(items)


def on_both_axes(cluster):
    return cluster(centred, row_clusters), cluster(centred.T, column_clusters)


def spectral():
    components = min(6, min(x.shape) - 2)
    model = SpectralBiclustering(
        (row_clusters, column_clusters), n_components=components, n_best=min(3, components), random_state=0
    )
    # Its scaling divides by each row's and column's sum.
    model.fit(x - x.min() + 1e-9)
    return model.row_labels_, model.column_labels_


def plain_recipe():
    """The columns by a neighbour graph of their components' directions, then the rows by their means in those clusters."""
    components = min(max(10, 2 * column_clusters), *x.shape)
    directions = normalize(PCA(components, random_state=0).fit_transform(x.T))
    graph = SpectralClustering(column_clusters, affinity="nearest_neighbors", n_neighbors=10, random_state=0)
    columns = graph.fit_predict(directions)
    profiles = [centred[:, columns == label].mean(axis=1) * (columns == label).sum() ** 0.5 for label in set(columns)]
    return k_means(numpy.transpose(profiles), row_clusters), columns


found = {
    "plain recipe": plain_recipe(),
    "k-means": on_both_axes(k_means),
    "Ward": on_both_axes(lambda items, count: fcluster(ward(items), count, "maxclust")),
    "spectral": spectral(),
}
print(json.dumps({
    name: {"rowLabels": rows.tolist(), "columnLabels": columns.tolist()} for name, (rows, columns) in found.items()
}))
