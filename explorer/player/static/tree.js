// The tree diagram. Graphviz laid the finished tree out once; steps only reveal it, so nodes never jump.

import { clamp, html, svg } from "./dom.js";
import { attachGestures, zoomButtons } from "./gestures.js";

const LINE = 15;
const TALLEST_NODE = 3 * LINE + 8;
const LEAST_GAP = 72;
const LEGIBLE = 0.7;
const FAR = 0.42; // below this scale, leaves show only a large number underneath
const NUMBER_BELOW = 66;
const MARGIN = 6; // in screen pixels

function heightOf(lines) {
  return lines.length * LINE + 7;
}

export class Tree {
  /** `events` has point(node, row, fadeOthers) and pick(node, point). */
  constructor(events) {
    this.events = events;
    this.stage = svg("g", { class: "cw-stage" });
    this.picture = svg("svg", { role: "img", "aria-label": "The tree of cuts made so far" }, this.stage);
    this.element = html("div", { class: "cw-canvas" }, this.picture);
    this.buttons = zoomButtons("tree", this.element, this);
    attachGestures(this.element, this);
  }

  load(model) {
    this.model = model;
    this.size = "";
  }

  #build(width, height) {
    const { nodes, clusters } = this.model;
    const deepest = Math.max(1, ...nodes.map((node) => node.depth));
    const left = Math.min(...nodes.map((node) => node.x - node.width / 2)) - 8;
    const span = Math.max(...nodes.map((node) => node.x + node.width / 2)) + 8 - left;
    const [wide, tall] = [width - 2 * MARGIN, height - 2 * MARGIN];
    const above = heightOf(nodes[0].lines) / 2;
    const scaleFor = (below) => Math.min(1.3, wide / span, tall / (deepest * LEAST_GAP + above + below));
    const below = scaleFor(TALLEST_NODE / 2) < FAR ? NUMBER_BELOW : TALLEST_NODE / 2;
    const scale = scaleFor(below);
    const gap = clamp((tall / scale - above - below) / deepest, LEAST_GAP, scale < LEGIBLE ? 340 : 95);
    const top = (height / scale - deepest * gap + above - below) / 2;
    this.whole = { scale, x: (width - span * scale) / 2 - left * scale, y: top * scale };
    this.spot = (node) => [nodes[node].x, nodes[node].depth * gap];

    const label = (lines, kind) =>
      svg(
        "g",
        { class: kind },
        ...lines.map((line, i) =>
          svg("text", { y: (i - (lines.length - 1) / 2) * LINE, class: i ? "" : "cw-lead" }, line),
        ),
      );
    this.edges = nodes.map((node, at) => {
      if (!at) return svg("g");
      const [[x0, y0], [x1, y1], parent] = [this.spot(node.parent), this.spot(at), nodes[node.parent]];
      const isLeft = parent.left === at;
      const from = [x0 + (isLeft ? -10 : 10), y0 + heightOf(parent.lines) / 2];
      const end = y1 - heightOf(node.lines) / 2;
      const middle = (from[1] + end) / 2;
      const d = `M${from}C${from[0]} ${middle} ${x1} ${middle} ${x1} ${end}`;
      const word = svg("text", { x: (from[0] + x1) / 2, y: middle }, isLeft === parent.yesLeft ? "yes" : "no");
      return svg("g", { class: "cw-edge" }, svg("path", { d }), word);
    });
    this.nodes = nodes.map((node, at) => {
      const isLeaf = node.cluster >= 0;
      const box = (lines, kind) => {
        const high = heightOf(lines);
        return svg("rect", { x: -node.width / 2, y: -high / 2, width: node.width, height: high, rx: 7, class: kind });
      };
      const group = svg(
        "g",
        { class: isLeaf ? "cw-node cw-leaf" : "cw-node", transform: `translate(${this.spot(at)})`, "data-node": at },
        box(node.lines, "cw-final"),
        label(node.lines, "cw-final"),
        ...(isLeaf
          ? [svg("text", { class: "cw-number", y: NUMBER_BELOW }, node.cluster)]
          : [box(node.waiting, "cw-waiting"), label(node.waiting, "cw-waiting")]),
      );
      if (isLeaf) group.style.setProperty("--colour", clusters[node.cluster].colour);
      return group;
    });
    this.stage.replaceChildren(...this.edges, ...this.nodes);
    this.fit();
  }

  #look(camera, glide = false) {
    this.camera = camera;
    this.stage.classList.toggle("cw-glide", glide);
    this.stage.classList.toggle("cw-far", camera.scale < FAR);
    this.stage.style.transform = `translate(${camera.x}px, ${camera.y}px) scale(${camera.scale})`;
  }

  isFitted() {
    return this.camera.scale <= this.whole.scale;
  }

  fit() {
    this.steered = false;
    this.#look(this.whole);
  }

  zoom(factor, x, y) {
    const { scale, x: left, y: top } = this.camera;
    const ratio = Math.min(2.5, scale * factor) / scale;
    if (scale * ratio <= this.whole.scale) return this.fit();
    this.steered = true;
    this.#look({ scale: scale * ratio, x: x + (left - x) * ratio, y: y + (top - y) * ratio });
  }

  pan(dx, dy) {
    this.steered = true;
    this.#look({ ...this.camera, x: this.camera.x + dx, y: this.camera.y + dy });
  }

  #nodeUnder(event) {
    return Number(event?.target.closest("[data-node]")?.dataset.node ?? -1);
  }

  hover(_position, event) {
    this.events.point(this.#nodeUnder(event), -1, true);
  }

  click(_position, event) {
    this.events.pick(this.#nodeUnder(event), -1);
  }

  /** `state` has frame, made, lit, and path (the nodes to light for a chosen row or node). */
  draw({ frame, made, lit, path }) {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return;
    if (this.size !== `${width} ${height}`) this.#build(width, height);
    this.size = `${width} ${height}`;
    this.nodes.forEach((group, at) => {
      const exists = this.model.exists(at, made);
      for (const element of [group, this.edges[at]]) {
        element.classList.toggle("cw-unborn", !exists);
        element.classList.toggle("cw-on-path", path.includes(at));
      }
      const isSplit = this.model.isSplit(at, made);
      group.classList.toggle("cw-open", this.model.nodes[at].cluster < 0 && !isSplit);
      group.classList.toggle("cw-lit", at === lit);
      group.classList.toggle("cw-current", Boolean(frame.nodes?.includes(at)));
      if (exists && !isSplit) group.dataset.testid = "leaf";
      else delete group.dataset.testid;
    });
    // A tree too large to read whole is followed from close up, unless the user has taken over.
    if (this.steered || this.whole.scale >= LEGIBLE) return;
    const subject = frame.nodes?.[0] ?? path.at(-1) ?? (frame.kind === "start" ? 0 : undefined);
    if (subject === undefined)
      return frame.kind === "done" && this.camera !== this.whole && this.#look(this.whole, true);
    const [x, y] = this.spot(subject);
    const scale = 0.9;
    this.#look(
      { scale, x: width / 2 - x * scale, y: Math.min(40, height * (frame.nodes ? 0.35 : 0.7) - y * scale) },
      true,
    );
  }
}
