"""Clusters the columns of a matrix of counts as single-cell tools do. Prints JSON: the median seconds, and the labels."""
import json
import statistics
import sys
import time

import igraph
import leidenalg
import numpy
from sklearn.decomposition import PCA
from sklearn.neighbors import kneighbors_graph

path, (rows, runs) = sys.argv[1], map(int, sys.argv[2:])
counts = numpy.fromfile(path).reshape(rows, -1).T


def cluster():
    depths = counts.sum(axis=1, keepdims=True)
    logs = numpy.log1p(counts * (numpy.median(depths) / depths))
    components = PCA(30, svd_solver="randomized", random_state=0).fit_transform(logs)
    links = kneighbors_graph(components, 15).nonzero()
    graph = igraph.Graph(len(counts), numpy.column_stack(links).tolist()).simplify()
    return leidenalg.find_partition(graph, leidenalg.RBConfigurationVertexPartition, seed=0).membership


times = []
for _ in range(runs):
    start = time.perf_counter()
    labels = cluster()
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": statistics.median(times), "labels": labels}))
