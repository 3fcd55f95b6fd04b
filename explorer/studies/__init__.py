"""What is learnt from fits: comparisons, descriptions of clusters, and the lessons' figures. Internal."""
