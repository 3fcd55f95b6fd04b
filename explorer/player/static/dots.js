// Thousands of dots, stamped straight into pixels. The canvas's own circles are too slow to glide or follow a drag.

/** The pixels of a disc, or with `hole` of a ring: how far each is from the middle, and how much of it is covered. */
function stampOf(radius, hole, width) {
  const reach = Math.ceil(radius - 0.5);
  const [offsets, covers] = [[], []];
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const distance = Math.hypot(x, y);
      const cover = Math.min(1, radius + 0.5 - distance, hole ? distance - hole + 0.5 : 1);
      if (cover < 0.1) continue;
      offsets.push(4 * (y * width + x));
      covers.push(cover);
    }
  }
  return { reach, offsets: Int32Array.from(offsets), covers: Float32Array.from(covers) };
}

function press({ data, width, height }, { reach, offsets, covers }, x, y, rgb, opacity) {
  if (!(x >= reach && y >= reach && x < width - reach && y < height - reach)) return;
  const middle = 4 * (Math.floor(y) * width + Math.floor(x));
  for (let i = 0; i < offsets.length; i++) {
    const at = middle + offsets[i];
    const alpha = covers[i] * opacity;
    const total = alpha + (data[at + 3] / 255) * (1 - alpha);
    const share = alpha / total;
    data[at] += (rgb[0] - data[at]) * share;
    data[at + 1] += (rgb[1] - data[at + 1]) * share;
    data[at + 2] += (rgb[2] - data[at + 2]) * share;
    data[at + 3] = 255 * total;
  }
}

export class Dots {
  canvas = document.createElement("canvas");
  #pen = this.canvas.getContext("2d");
  #probe = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  #known = new Map();
  #image = null;

  #rgb(colour) {
    if (!this.#known.has(colour)) {
      this.#probe.fillStyle = colour;
      this.#probe.fillRect(0, 0, 1, 1);
      this.#known.set(colour, this.#probe.getImageData(0, 0, 1, 1).data);
    }
    return this.#known.get(colour);
  }

  /** `clusters` has each point's place in the `palette`. The `ringed` points go on top, outlined in `ink`. */
  paint({ width, height }, { xs, ys, strengths, radius }, { clusters, palette, ringed, ink }) {
    if (this.#image?.width !== width || this.#image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.#image = new ImageData(width, height);
    }
    const [image, ratio, rgbs] = [this.#image, devicePixelRatio, palette.map((colour) => this.#rgb(colour))];
    image.data.fill(0);
    const dot = stampOf(radius * ratio, 0, width);
    for (let i = 0; i < xs.length; i++) {
      if (strengths[i] > 0.02) press(image, dot, xs[i] * ratio, ys[i] * ratio, rgbs[clusters[i]], 0.8 * strengths[i]);
    }
    // Many rings are drawn finer, or they would hide the colours.
    const inner = Math.max(radius, ringed.length > 1500 ? 1.3 : 1.9) * ratio;
    const filling = stampOf(inner + 0.5, 0, width);
    const ring = stampOf(inner + (ringed.length > 400 ? 0.7 : 1.2) * ratio, inner, width);
    const dark = this.#rgb(ink);
    for (const i of ringed) {
      if (strengths[i] <= 0.02) continue;
      press(image, filling, xs[i] * ratio, ys[i] * ratio, rgbs[clusters[i]], strengths[i]);
      press(image, ring, xs[i] * ratio, ys[i] * ratio, dark, strengths[i]);
    }
    this.#pen.putImageData(image, 0, 0);
  }
}
