"""From files and generators to matrices. Only `explorer.data.instances` is public."""
