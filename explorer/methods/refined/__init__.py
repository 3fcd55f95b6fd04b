"""Our own search for the cheapest tree. `docs/methods.md` describes it."""

from explorer.methods.refined.search import refined

__all__ = ["refined"]
