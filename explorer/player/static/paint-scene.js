// Inside the scatter: cells, rows, cuts and centres. A boundary is drawn only where it is true in this view.

import { clamp, phase } from "./dom.js";

function corners({ toScreen, box }, { low, high }) {
  const x = (at) => clamp(toScreen(0, at), box.left - 4, box.right + 4);
  const y = (at) => clamp(toScreen(1, at), box.top - 4, box.bottom + 4);
  return [x(low[0]), y(high[1]), x(high[0]) - x(low[0]), y(low[1]) - y(high[1])];
}

/** The part of a cut that crosses a cell. `reach` is how far it has swept in from the margin. */
function strokeCut(pen, view, cell, { axis, at }, reach = 1) {
  const [x, y, width, height] = corners(view, cell);
  const { box } = view;
  const side = view.pair.indexOf(axis);
  const spot = view.toScreen(side, at);
  const front = side
    ? box.right + 4 - reach * (box.right - box.left + 8)
    : box.top - 4 + reach * (box.bottom - box.top + 8);
  pen.beginPath();
  pen.moveTo(...(side ? [x + width, spot] : [spot, y]));
  pen.lineTo(...(side ? [clamp(front, x, x + width), spot] : [spot, clamp(front, y, y + height)]));
  pen.stroke();
}

export function paintCells(pen, view) {
  const { model, cells, made, frame, lit, colours } = view;
  model.nodes.forEach((node, at) => {
    if (!cells[at].exact || !model.exists(at, made)) return;
    const isNext = frame.kind === "cut" && made < frame.made && frame.nodes.includes(at) && at > 0;
    if (node.cluster < 0 && !isNext) return;
    pen.fillStyle = isNext ? colours.muted : model.clusters[node.cluster].colour;
    pen.globalAlpha = at === lit ? 0.28 : 0.13;
    pen.fillRect(...corners(view, cells[at]));
  });
  pen.globalAlpha = 1;
}

/** `inFocus` flags the leaves whose rows are drawn at full strength. */
export function paintRows(pen, { model, made, box }, xs, ys, inFocus) {
  const owners = model.ownersAfter(made);
  const n = owners.length;
  const radius = n > 8000 ? 1.1 : n > 2500 ? 1.7 : n > 200 ? 2.6 : 4;
  const groups = model.clusters.flatMap(() => [[], []]);
  for (let i = 0; i < n; i++) {
    if (xs[i] < box.left || xs[i] > box.right || ys[i] < box.top || ys[i] > box.bottom) continue;
    groups[2 * owners[i] + inFocus[model.leaves[i]]].push(i);
  }
  for (const focused of [0, 1]) {
    pen.globalAlpha = focused ? 0.85 : 0.1;
    model.clusters.forEach(({ colour }, cluster) => {
      pen.fillStyle = colour;
      for (const i of groups[2 * cluster + focused]) {
        if (n > 8000) pen.fillRect(Math.round(xs[i]) - 1, Math.round(ys[i]) - 1, 2, 2);
        else {
          pen.beginPath();
          pen.arc(xs[i], ys[i], radius, 0, 7);
          pen.fill();
        }
      }
    });
  }
  pen.globalAlpha = 1;
  return radius;
}

export function paintCuts(pen, view) {
  const { model, cells, pair, made, frame, progress, lit, colours } = view;
  pen.strokeStyle = colours.text;
  pen.lineWidth = model.nodes.length > 40 ? 1 : 1.5;
  pen.globalAlpha = 0.7;
  model.nodes.forEach((node, at) => {
    if (model.isSplit(at, made) && cells[node.left].exact) strokeCut(pen, view, cells[at], node);
  });
  if (pair.includes(frame.axis)) {
    const reach = phase(progress, 0.4, 0.75);
    pen.strokeStyle = frame.kind === "cut" ? colours.muted : colours.warning;
    pen.lineWidth = frame.kind === "cut" ? 1 : 2;
    pen.setLineDash([5, 5]);
    if (model.profile) strokeCut(pen, view, cells[0], frame, reach);
    pen.setLineDash([]);
    pen.globalAlpha = 1;
    pen.strokeStyle = colours.text;
    pen.lineWidth = 3;
    for (const node of frame.nodes ?? []) strokeCut(pen, view, cells[node], frame, reach);
  }
  pen.globalAlpha = 1;
  if (lit > 0 && cells[lit].exact) {
    pen.strokeStyle = colours.accent;
    pen.lineWidth = 3;
    pen.strokeRect(...corners(view, cells[lit]));
  }
}

export function paintRings(pen, points, xs, ys, radius, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  for (const i of points) {
    if (points.length > 600) pen.strokeRect(xs[i] - radius / 2, ys[i] - radius / 2, radius, radius);
    else {
      pen.beginPath();
      pen.arc(xs[i], ys[i], radius, 0, 7);
      pen.stroke();
    }
  }
}

export function paintCenters(pen, { model, colours }, spots) {
  const crowded = spots.length > 20;
  pen.font = `700 ${crowded ? 10 : 12}px ${colours.font}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.lineWidth = crowded ? 1.5 : 2.5;
  spots.forEach(([x, y], cluster) => {
    const { tag, colour } = model.clusters[cluster];
    const height = crowded ? 14 : 20;
    const width = Math.max(height, pen.measureText(tag).width + height / 2.5);
    pen.beginPath();
    pen.roundRect(x - width / 2, y - height / 2, width, height, height / 2);
    pen.fillStyle = colours.background;
    pen.strokeStyle = colour;
    pen.fill();
    pen.stroke();
    pen.fillStyle = colours.text;
    pen.fillText(tag, x, y + 0.5);
  });
}
