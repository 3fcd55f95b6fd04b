"""What a notebook shows: the diagram of a tree, and the page of `explorer.report`. Internal."""
