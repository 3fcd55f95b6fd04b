// The picture of the rows: a canvas, its zoom, and what lies under the pointer. PLANE and LANES say what goes where.

import { clamp, html } from "./dom.js";
import { Dots } from "./dots.js";
import { attachGestures, zoomButtons } from "./gestures.js";
import { Glide } from "./glide.js";
import { LANES } from "./lanes.js";
import { paintCenters } from "./paint-axes.js";
import { PLANE } from "./plane.js";

const WHOLE = [-0.05, 1.05];

export class Plot {
  tool = null;
  editor = null;
  #ranges = new Map();
  #dots = new Dots();
  #glide = new Glide();
  #keys = {};

  /** `events` has point(node, point, fadeOthers), pick(node, point) and redraw(). */
  constructor(events) {
    this.events = events;
    this.canvas = html("canvas", { role: "img" });
    this.captions = html("div", { class: "cw-captions" });
    this.element = html("div", { class: "cw-canvas" }, this.canvas, this.captions);
    this.buttons = zoomButtons("plot", this.canvas, this);
    attachGestures(this.canvas, this);
  }

  load(model) {
    const names = (some) => some?.axes.map((axis) => axis.name).join();
    if (model.data !== this.model?.data || names(model) !== names(this.model)) this.#ranges.clear();
    if (model.data !== this.model?.data) this.#glide.forget();
    this.model = model;
    this.#keys = {};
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

  /** The leaf at a position if this view can tell, and the point within a few pixels of it. */
  #under(position) {
    if (!position || !this.contains(position)) return [-1, -1];
    const { xs, ys, strengths } = this.shown;
    let [point, least] = [-1, 8 ** 2];
    for (let i = 0; i < xs.length; i++) {
      const distance = (xs[i] - position[0]) ** 2 + (ys[i] - position[1]) ** 2;
      if (distance < least && strengths[i]) [point, least] = [i, distance];
    }
    const { made, layout } = this.view;
    const node = point < 0 ? layout.nodeAt(this.view, this.toData(position)) : this.model.leafOf(point, made);
    return [node < 0 || this.model.isSplit(node, made) ? -1 : node, point];
  }

  hover(position) {
    if (this.tool) return this.tool.hover(position);
    const line = position && this.editor?.lineNear(position);
    const [node, point] = this.#under(line ? null : position);
    this.canvas.style.cursor = line ? ["ew-resize", "ns-resize"][line.side] : point < 0 ? "" : "pointer";
    this.events.point(node, point, false);
  }

  click(position) {
    this.events.pick(...this.#under(position));
  }

  grab(position, event) {
    return this.contains(position) ? (this.tool ?? this.editor)?.grab(position, event) : undefined;
  }

  #viewOf(pen, state, width, height) {
    const layout = state.mode === "lanes" ? LANES : PLANE;
    const view = { ...state, model: this.model, layout, width, height };
    Object.assign(view, layout.subject(view));
    view.ranges = view.pair.map((axis) => this.range(axis));
    pen.font = `12px ${state.colours.font}`;
    Object.assign(view, layout.measure(pen, view));
    const { box, ranges } = view;
    view.toScreen = (side, at) => {
      const share = (at - ranges[side][0]) / (ranges[side][1] - ranges[side][0]);
      return side ? box.bottom - share * (box.bottom - box.top) : box.left + share * (box.right - box.left);
    };
    this.#glide.headFor(view.name, state.glide);
    view.arrived = this.#glide.arrived;
    return view;
  }

  /** Whether what a `job` depends on differs from the last time. */
  #changed(job, ...parts) {
    const before = this.#keys[job];
    this.#keys[job] = parts.join("|");
    return this.#keys[job] !== before;
  }

  #placeDots(view) {
    const { model, layout, frame, made, box, arrived, byReference, colours } = view;
    const place = [view.name, view.width, view.height, Object.values(box), view.ranges, view.focus, model.version];
    if (this.#changed("goal", place)) this.goal = layout.dots(view);
    this.shown = this.#glide.towards({ ...this.goal, centers: layout.centers(view) });
    const cuts = (frame.nodes ?? []).filter((node) => model.isSplit(node, made));
    if (!this.#changed("dots", place, arrived, made, cuts, byReference, colours.text, this.canvas.width)) return;
    this.#dots.paint(this.canvas, this.shown, {
      clusters: byReference ? model.references : model.ownersAfter(made),
      palette: model.clusters.map(({ colour }) => colour),
      ringed: model.partedBy(cuts),
      ink: colours.text,
    });
    this.captions.replaceChildren(...(layout.captions?.(view) ?? []));
  }

  #describe({ mode, ranges }) {
    const what = mode === "lanes" ? "The rows along one column, a lane per cluster" : "Scatter plot of the rows";
    this.canvas.setAttribute("aria-label", `${what}, with the cuts made so far`);
    this.canvas.dataset.ranges = ranges;
    if (mode === "lanes") this.element.dataset.testid = "lanes";
    else delete this.element.dataset.testid;
  }

  /** `state` comes from `stateOf`. Returns whether the dots are still on their way. */
  draw(state) {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return false;
    const { canvas } = this;
    const size = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    const view = this.#viewOf(pen, state, width, height);
    const { layout, box, arrived, chosen } = view;
    this.view = view;
    this.#describe(view);
    this.#placeDots(view);

    pen.save();
    pen.beginPath();
    pen.rect(box.left, box.top, box.right - box.left, box.bottom - box.top);
    pen.clip();
    if (arrived === 1) layout.paintUnder(pen, view);
    pen.drawImage(this.#dots.canvas, 0, 0, width, height);
    if (arrived === 1) layout.paintOver(pen, view);
    if (this.shown.strengths[chosen]) {
      pen.strokeStyle = view.colours.accent;
      pen.lineWidth = 3;
      pen.beginPath();
      pen.arc(this.shown.xs[chosen], this.shown.ys[chosen], 8, 0, 7);
      pen.stroke();
    }
    paintCenters(pen, view, this.shown.centers);
    this.tool?.paint(pen, view);
    pen.restore();
    layout.paintAround(pen, view);
    return arrived < 1;
  }
}
