// The scene from Python, unpacked, and what follows from it at each frame. Knows nothing of the screen.

function unpack(text, Kind) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Kind(bytes.buffer);
}

export class Model {
  #values = new Map();

  constructor(scene) {
    Object.assign(this, scene);
    for (const key of ["rows", "leaves", "owners"]) this[key] = unpack(scene[key], Int32Array);
  }

  values(axis) {
    if (!this.#values.has(axis)) this.#values.set(axis, unpack(this.axes[axis].values, Float32Array));
    return this.#values.get(axis);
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

  /** For each node, whether it lies at or below one of `tops`. */
  under(tops) {
    const flags = new Uint8Array(this.nodes.length);
    for (const top of tops) flags[top] = 1;
    for (let node = 1; node < flags.length; node++) flags[node] ||= flags[this.nodes[node].parent];
    return flags;
  }

  /** The centre that each point pays for after `made` cuts. */
  ownersAfter(made) {
    const owners = this.owners.slice();
    for (const { parted, to } of this.steps.slice(0, made)) {
      for (let i = 0; i < parted.length; i++) owners[parted[i]] = to[i];
    }
    return owners;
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
