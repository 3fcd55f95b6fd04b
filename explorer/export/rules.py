"""Where models pickled by the first release look for their rules."""

from explorer.rules.model import Rules

__all__ = ["Rules"]
