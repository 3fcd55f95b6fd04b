"""The finished model: `Rules`, its conditions and its thresholds. Internal."""
