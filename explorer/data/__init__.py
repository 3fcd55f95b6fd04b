"""From a table to features, and the data that ships. Only `instances` is public."""
