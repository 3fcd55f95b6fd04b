// The scene from Python, unpacked, and what follows from it at each frame. Knows nothing of the screen.

import { leewayOf, spreadOut } from "./spread.js";

function unpack(text, Kind) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Kind(bytes.buffer);
}

function remembered(store, key, make) {
  if (!store.has(key)) store.set(key, make());
  return store.get(key);
}

export class Model {
  version = 0; // counts the changes that a dragged cut makes
  #values = new Map();
  #leeway = new Map();
  #spread = new Map();

  constructor(scene) {
    Object.assign(this, scene);
    for (const key of ["rows", "leaves", "references", "owners"]) this[key] = unpack(scene[key], Int32Array);
    this.weights = unpack(scene.weights, Float32Array);
    this.borders &&= { ...scene.borders, lines: unpack(scene.borders.lines, Float32Array) };
    this.nodes = scene.nodes.map((node) => ({ ...node, holds: new Set(node.holds), mix: new Map(node.mix) }));
  }

  /** The points' true places on an axis. */
  values(axis) {
    return remembered(this.#values, axis, () => unpack(this.axes[axis].values, Float32Array));
  }

  /** Where they are drawn. */
  spread(axis) {
    return remembered(this.#spread, axis, () => {
      const leeway = remembered(this.#leeway, axis, () => leewayOf(this.axes[axis], this.values(axis)));
      const cuts = Float32Array.from(this.nodes.filter((node) => node.axis === axis).map((node) => node.at));
      return spreadOut(this.values(axis), leeway, cuts.sort(), axis);
    });
  }

  cutMoved(node) {
    this.#spread.delete(this.nodes[node].axis);
    this.version++;
  }

  /** Whether two axes can show every cut. */
  get isFlat() {
    return new Set(this.steps.map((step) => step.axis)).size <= 2;
  }

  /** The timeline. Each frame says how many cuts are made, and which axes follow the cut. */
  frames(withDraws) {
    const frames = [{ kind: "start", made: 0, text: this.opening, pair: this.home }];
    const follow = ({ axis }) => {
      const { pair, axis: last } = frames.at(-1);
      if (pair.includes(axis)) return pair;
      return last === pair[0] ? [pair[0], axis] : [axis, pair[1]];
    };
    this.steps.forEach((step, made) => {
      for (const draw of withDraws ? step.draws : []) frames.push({ ...draw, made, pair: follow(draw) });
      frames.push({ ...step, kind: "cut", made: made + 1, pair: follow(step) });
    });
    frames.push({ kind: "done", made: this.steps.length, text: this.closing, pair: this.home });
    return frames;
  }

  /** A frame like `frame`, but about the cut of one node. */
  frameOf(node, frame) {
    const { axis, at, parent } = this.nodes[node];
    const other = [this.nodes[parent]?.axis, ...frame.pair].find((some) => some !== undefined && some !== axis);
    const pair = frame.pair.includes(axis) ? frame.pair : [axis, other];
    return { kind: "cut", nodes: [node], axis, at, pair };
  }

  isSplit(node, made) {
    return this.nodes[node].step < made;
  }

  exists(node, made) {
    return node === 0 || this.isSplit(this.nodes[node].parent, made);
  }

  /** The leaf that holds a point after `made` cuts. */
  leafOf(point, made) {
    let node = this.leaves[point];
    while (!this.exists(node, made)) node = this.nodes[node].parent;
    return node;
  }

  pathTo(node) {
    const path = [];
    for (let at = node; at >= 0; at = this.nodes[at].parent) path.unshift(at);
    return path;
  }

  /** For each node, which of `tops` it lies at or below; -1 for none. */
  topsOver(tops) {
    const found = new Int32Array(this.nodes.length).fill(-1);
    for (const top of tops) found[top] = top;
    for (let node = 1; node < found.length; node++) {
      if (found[node] < 0) found[node] = found[this.nodes[node].parent];
    }
    return found;
  }

  size(node) {
    return [...this.nodes[node].mix.values()].reduce((sum, rows) => sum + rows, 0);
  }

  /** The rows of a node whose reference cluster has no leaf at or below it. At a leaf these are the mistakes. */
  strays(node) {
    const { mix, holds } = this.nodes[node];
    return [...mix].reduce((sum, [cluster, rows]) => sum + (holds.has(cluster) ? 0 : rows), 0);
  }

  /** The points that these cuts send to a side where their reference cluster has no leaf left. */
  partedBy(cuts) {
    const sides = this.topsOver(cuts.flatMap((cut) => [this.nodes[cut].left, this.nodes[cut].right]));
    const parted = [];
    for (let point = 0; point < this.leaves.length; point++) {
      if (sides[this.leaves[point]] < 0) continue;
      const [side, cluster] = [this.nodes[sides[this.leaves[point]]], this.references[point]];
      if (!side.holds.has(cluster) && this.nodes[side.parent].holds.has(cluster)) parted.push(point);
    }
    return parted;
  }

  /** The centre that each point pays for after `made` cuts. */
  ownersAfter(made) {
    if (made === this.steps.length) return this.leaves.map((leaf) => this.nodes[leaf].cluster);
    const owners = this.owners.slice();
    for (const { moved, to } of this.steps.slice(0, made)) {
      for (let i = 0; i < moved.length; i++) owners[moved[i]] = to[i];
    }
    return owners;
  }

  /** A cluster's centre on an axis: as the replay `start`s, in the `finished` tree, and in the `reference`. */
  center(axis, cluster) {
    const [all, k] = [this.axes[axis].centers, this.clusters.length];
    return { start: all[cluster], finished: all[k + cluster], reference: all[2 * k + cluster] };
  }

  /** Each node's cell on two axes. It is `exact` if no cut on its path uses a third. */
  cells(pair) {
    const cells = [{ low: [-1e6, -1e6], high: [1e6, 1e6], exact: true }];
    this.nodes.forEach((node, at) => {
      if (node.cluster >= 0) return;
      const side = pair.indexOf(node.axis);
      const { low, high, exact } = cells[at];
      const bounded = (ends, pick) => ends.map((end, i) => (i === side ? pick(end, node.at) : end));
      cells[node.left] = { low, high: bounded(high, Math.min), exact: exact && side >= 0 };
      cells[node.right] = { low: bounded(low, Math.max), high, exact: exact && side >= 0 };
    });
    return cells;
  }

  /** The deepest node known to hold a position on two axes. */
  nodeAt(pair, position, made) {
    let at = 0;
    while (this.isSplit(at, made) && pair.includes(this.nodes[at].axis)) {
      const node = this.nodes[at];
      at = position[pair.indexOf(node.axis)] <= node.at ? node.left : node.right;
    }
    return at;
  }
}
