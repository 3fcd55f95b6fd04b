"""The steps of a fit, and the studies built on it, shared by the estimator, the command line and the app. Internal."""
