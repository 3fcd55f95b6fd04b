"""One colour per cluster, the same in every view and on light and dark backgrounds."""

import colorsys

# Okabe and Ito's colours, then some of Paul Tol's: all chosen to stay apart under colour blindness. Black and the
# palest are left out because one of the two backgrounds would swallow them.
_BASE = [
    *("#2E86C9", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#6CC3EF"),
    *("#8266D4", "#BBCC33", "#B03A5B", "#8C8C8C", "#6BCBB0", "#A0732C"),
]


def colour_of(cluster: int) -> str:
    """Past the twelfth cluster the hues return, darker or lighter, and the names tell them apart."""
    lap, place = divmod(int(cluster), len(_BASE))
    hue, lightness, saturation = colorsys.rgb_to_hls(*(byte / 255 for byte in bytes.fromhex(_BASE[place][1:])))
    lightness = min(max(lightness + (0, -0.13, 0.16, -0.05, 0.08)[lap % 5], 0.3), 0.74)
    rgb = colorsys.hls_to_rgb((hue + 0.025 * lap) % 1, lightness, min(saturation, 0.6) if lap else saturation)
    return "#" + bytes(round(255 * channel) for channel in rgb).hex()
