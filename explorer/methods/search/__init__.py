"""Our own search for the cheapest tree. `docs/methods.md` describes it."""

from explorer.methods.search.search import refined

__all__ = ["refined"]
