"""The baseline of a small fit: what one would write without Cutwise."""

import sys

import pandas as pd
from sklearn.cluster import KMeans
from sklearn.tree import DecisionTreeClassifier, export_text

table = pd.read_csv(sys.argv[1]).select_dtypes("number")
table = table.fillna(table.median())
labels = KMeans(3, n_init=10, random_state=0).fit_predict(((table - table.mean()) / table.std()).fillna(0))
print(export_text(DecisionTreeClassifier(max_leaf_nodes=3).fit(table, labels), feature_names=list(table)))
