"""The Compare page."""

from explorer.ui.pages.compare.page import compare

__all__ = ["compare"]
