"""The stages of a fit: `inputs`, then `reference`, then `explain`. Internal."""
