"""From bytes to a `Table` and back: formats, encodings, headers and cells. Internal."""
