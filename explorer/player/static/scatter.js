// The scatter: a canvas, its zoom, and what lies under the pointer.

import { clamp, html, phase } from "./dom.js";
import { attachGestures, zoomButtons } from "./gestures.js";
import { paintAxes, paintMargins, tickLabels } from "./paint-axes.js";
import { paintCells, paintCenters, paintCuts, paintRings, paintRows } from "./paint-scene.js";

const WHOLE = [-0.05, 1.05];

export class Scatter {
  #ranges = new Map();
  #rowLayer = document.createElement("canvas");
  #rowKey = "";

  /** `events` has point(node, row, position), pick(node, point) and redraw(). */
  constructor(events) {
    this.events = events;
    this.canvas = html("canvas", { role: "img", "aria-label": "Scatter plot of the rows, with the cuts made so far" });
    this.element = html("div", { class: "cw-canvas" }, this.canvas);
    this.buttons = zoomButtons("plot", this.canvas, this);
    this.tool = null;
    attachGestures(this.canvas, this);
  }

  load(model) {
    const names = (some) => some?.axes.map((axis) => axis.name).join();
    if (model.data !== this.model?.data || names(model) !== names(this.model)) this.#ranges.clear();
    this.model = model;
    this.#rowKey = "";
  }

  range(axis) {
    return this.#ranges.get(axis) ?? WHOLE;
  }

  isFitted() {
    return this.view.pair.every((axis) => !this.#ranges.has(axis));
  }

  fit() {
    this.#ranges.clear();
    this.events.redraw();
  }

  #setRanges(change) {
    this.view.pair.forEach((axis, side) => {
      const [low, high] = change(this.range(axis), side);
      const width = high - low;
      const start = clamp(low, WHOLE[0], WHOLE[1] - width);
      if (width >= WHOLE[1] - WHOLE[0] - 1e-9) this.#ranges.delete(axis);
      else if (width > 1e-5) this.#ranges.set(axis, [start, start + width]);
    });
    this.events.redraw();
  }

  zoom(factor, x, y) {
    const fixed = this.toData([x, y]);
    this.#setRanges((range, side) => range.map((end) => fixed[side] + (end - fixed[side]) / factor));
  }

  pan(dx, dy) {
    const [origin, moved] = [this.toData([0, 0]), this.toData([dx, dy])];
    this.#setRanges((range, side) => range.map((end) => end - (moved[side] - origin[side])));
  }

  toData([x, y]) {
    const { box, ranges } = this.view;
    const shares = [(x - box.left) / (box.right - box.left), (box.bottom - y) / (box.bottom - box.top)];
    return ranges.map(([low, high], side) => low + shares[side] * (high - low));
  }

  contains([x, y]) {
    const { box } = this.view;
    return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  }

  /** The point within a few pixels of a position, and the leaf there if this view can tell. */
  #under(position) {
    if (!position || !this.contains(position)) return [-1, -1];
    let [point, least] = [-1, 8 ** 2];
    for (let i = 0; i < this.xs.length; i++) {
      const distance = (this.xs[i] - position[0]) ** 2 + (this.ys[i] - position[1]) ** 2;
      if (distance < least) [point, least] = [i, distance];
    }
    const { pair, made } = this.view;
    const node = point < 0 ? this.model.nodeAt(pair, this.toData(position), made) : this.model.leafOf(point, made);
    return [this.model.isSplit(node, made) ? -1 : node, point];
  }

  hover(position) {
    if (this.tool) return this.tool.hover(position);
    const [node, point] = this.#under(position);
    this.canvas.style.cursor = point < 0 ? "" : "pointer";
    this.events.point(node, point, false);
  }

  click(position) {
    this.events.pick(...this.#under(position));
  }

  grab(position, event) {
    return this.contains(position) ? this.tool?.grab(position, event) : undefined;
  }

  #frameView(pen, state, width, height) {
    const strip = height < 300 ? 20 : 30;
    const ranges = state.pair.map((axis) => this.range(axis));
    const box = { top: strip + 12, bottom: height - 40, right: width - strip - 12 };
    const labelsOf = (side, length) => tickLabels(pen, this.model.axes[state.pair[side]], ranges[side], length, side);
    pen.font = `12px ${state.colours.font}`;
    const upright = labelsOf(1, box.bottom - box.top);
    box.left = Math.round(30 + Math.max(24, ...upright.map(([, text]) => pen.measureText(text).width)));
    const toScreen = (side, at, [low, high] = ranges[side]) => {
      const share = (at - low) / (high - low);
      return side ? box.bottom - share * (box.bottom - box.top) : box.left + share * (box.right - box.left);
    };
    const labels = [labelsOf(0, box.right - box.left), upright];
    return { ...state, model: this.model, cells: this.model.cells(state.pair), strip, ranges, box, labels, toScreen };
  }

  /** `state` has frame, progress, made, pair, from (the pair being left), lit, chosen and colours. */
  draw(state) {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return;
    const prepare = (canvas) => {
      const size = [width, height].map((length) => Math.round(length * devicePixelRatio));
      if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
      const pen = canvas.getContext("2d");
      pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      pen.clearRect(0, 0, width, height);
      return pen;
    };
    const pen = prepare(this.canvas);
    const view = this.#frameView(pen, state, width, height);
    const { model, frame, pair, from, made, lit, cells, box, toScreen, colours } = view;
    this.view = view;
    this.canvas.dataset.ranges = view.ranges;

    const arrived = `${from}` === `${pair}` ? 1 : phase(state.progress, 0, 0.35);
    const places = (side, valuesOf) => {
      const [now, before, old] = [valuesOf(pair[side]), valuesOf(from[side]), this.range(from[side])];
      if (arrived === 1) return now.map((value) => toScreen(side, value));
      return now.map((value, i) => arrived * toScreen(side, value) + (1 - arrived) * toScreen(side, before[i], old));
    };
    // A cut whose cell this view cannot show is true only for its own leaves' rows, so the others fade.
    const partial = frame.nodes?.some((node) => !cells[node].exact);
    const focus = partial ? frame.nodes : state.fadeOthers && lit >= 0 ? [lit] : [0];
    const key = [width, height, box.left, pair, view.ranges, arrived, made, focus].join("|");
    if (key !== this.#rowKey) {
      this.#rowKey = key;
      [this.xs, this.ys] = [0, 1].map((side) => places(side, (axis) => model.values(axis)));
      this.radius = paintRows(prepare(this.#rowLayer), view, this.xs, this.ys, model.under(focus));
    }
    const k = model.clusters.length;
    const settled = frame.kind === "done" && !this.tool ? phase(state.progress, 0.1, 0.6) : 0;
    const centersOn = (axis) => {
      const all = model.axes[axis].centers;
      return all.slice(0, k).map((at, c) => at + settled * (all[k + c] - at));
    };
    const [centerXs, centerYs] = [0, 1].map((side) => places(side, centersOn));
    this.centers = centerXs.map((x, c) => [x, centerYs[c]]);

    pen.save();
    pen.beginPath();
    pen.rect(box.left, box.top, box.right - box.left, box.bottom - box.top);
    pen.clip();
    if (arrived === 1) paintCells(pen, view);
    pen.drawImage(this.#rowLayer, 0, 0, width, height);
    if (arrived === 1) paintCuts(pen, view);
    if (frame.kind === "cut" && made === frame.made) {
      const radius = this.radius + 1.5 + 5 * (1 - phase(state.progress, 0.75, 1));
      paintRings(pen, frame.parted, this.xs, this.ys, radius, colours.text, 1.2);
    }
    if (state.chosen >= 0) paintRings(pen, [state.chosen], this.xs, this.ys, 8, colours.accent, 3);
    paintCenters(pen, view, this.centers);
    this.tool?.paint(pen, view);
    pen.restore();
    paintAxes(pen, view);
    paintMargins(pen, view);
  }
}
