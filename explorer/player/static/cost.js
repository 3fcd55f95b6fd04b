// The running cost, step by step, against the reference cost.

import { html, svg } from "./dom.js";

export class CostChart {
  constructor() {
    this.picture = svg("svg", {
      role: "img",
      "aria-label": "Running cost after each step, against the reference cost",
    });
    this.element = html("div", { class: "cw-canvas" }, this.picture);
  }

  /** `model.costs` holds [height, text] for the start, each cut, the re-centred tree and the reference. */
  draw(model, reached) {
    const { clientWidth: width, clientHeight: height } = this.element;
    const costs = model.costs.slice(0, -1);
    const [referenceHeight, referenceText] = model.costs.at(-1);
    const low = Math.min(...model.costs.map(([value]) => value));
    const x = (i) => 14 + (i / (costs.length - 1)) * (width - 28);
    const y = (value) => height - 20 - (low < 1 ? (value - low) / (1 - low) : 0) * (height - 40);
    const points = costs.slice(0, reached + 1).map(([value], i) => [x(i), y(value)]);
    const [tipX, tipY] = points.at(-1);
    const base = y(referenceHeight);
    const anchor = tipX < 50 ? "cw-after" : tipX > width - 50 ? "cw-before" : "";
    const dot = ([cx, cy]) => svg("circle", { class: "cw-dot", cx, cy, r: 3 });
    this.picture.replaceChildren(
      svg("polygon", { class: "cw-excess", points: [[x(0), base], ...points, [tipX, base]].join(" ") }),
      svg("path", { class: "cw-reference", d: `M14 ${base}H${width - 14}` }),
      svg("text", { class: "cw-note", x: width / 2, y: base + 11 }, `reference ${referenceText}`),
      svg("polyline", { class: "cw-running", points: points.join(" ") }),
      ...(costs.length > 25 ? points.slice(-1) : points).map(dot),
      svg(
        "text",
        { class: `cw-lead ${anchor}`, x: tipX, y: Math.min(tipY, points.at(-2)?.[1] ?? tipY) - 11 },
        costs[reached][1],
      ),
    );
  }
}
