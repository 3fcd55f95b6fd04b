"""The player: Python works out a scene once, and the JavaScript in `static/` plays it in the browser. Internal."""
