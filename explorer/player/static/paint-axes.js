// The scatter's margins: ticks and names, and along each axis the density that cuts are drawn from.

import { phase } from "./dom.js";

const BARS = 48;

function ticks(axis, [low, high], most) {
  if (axis.kind === "spread") return [];
  const place = (value) => (value - axis.origin) / axis.unit;
  if (axis.kind === "category") return [-0.2, 1.2].map((value, i) => [place(value), i ? "yes" : "no"]);
  const rough = ((high - low) * axis.unit) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * 0.999);
  const first = Math.ceil((axis.origin + low * axis.unit) / step);
  return Array.from({ length: Math.ceil(most) + 1 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(14));
    const round = value !== 0 && (step >= 1e6 || step < 1e-4);
    const label = round
      ? value.toExponential().replace("e+", "e")
      : value.toLocaleString("en", { maximumFractionDigits: 6 });
    return [place(value), label];
  });
}

function fitted(pen, text, room) {
  let kept = text.length;
  const cut = () => (kept < text.length ? `${text.slice(0, kept)}…` : text);
  while (kept > 1 && pen.measureText(cut()).width > room) kept--;
  return cut();
}

/** The labels of one axis that are in view, as [position, text]. */
export function tickLabels(pen, axis, range, length, isVertical) {
  const inView = (most) => ticks(axis, range, most).filter(([at]) => at >= range[0] && at <= range[1]);
  const widest = Math.max(20, ...inView(5).map(([, text]) => pen.measureText(text).width));
  return inView(Math.max(2, length / (isVertical ? 42 : widest + 30)));
}

export function paintAxes(pen, { model, pair, box, labels, toScreen, colours }) {
  pen.lineWidth = 1;
  pen.textBaseline = "middle";
  pair.forEach((axis, side) => {
    pen.font = `12px ${colours.font}`;
    pen.textAlign = side ? "right" : "center";
    pen.fillStyle = colours.muted;
    for (const [at, text] of labels[side]) {
      const spot = toScreen(side, at);
      pen.fillText(text, side ? box.left - 6 : spot, side ? spot : box.bottom + 12);
    }
    pen.save();
    pen.font = `600 13px ${colours.font}`;
    pen.textAlign = "center";
    pen.fillStyle = colours.text;
    pen.translate(side ? 12 : (box.left + box.right) / 2, side ? (box.top + box.bottom) / 2 : box.bottom + 29);
    pen.rotate(side ? -Math.PI / 2 : 0);
    pen.fillText(fitted(pen, model.axes[axis].name, side ? box.bottom - box.top : box.right - box.left), 0, 0);
    pen.restore();
  });
  pen.strokeStyle = colours.line;
  pen.strokeRect(box.left - 0.5, box.top - 0.5, box.right - box.left + 1, box.bottom - box.top + 1);
}

/** Methods that read the data have no density, so their margin shows the rows being split. */
function histogram({ model, frame, ranges }, axis, side) {
  const [low, high] = ranges[side];
  const inside = model.under(frame.kind === "cut" ? frame.nodes : [0]);
  const counts = new Float64Array(BARS);
  model.values(axis).forEach((value, point) => {
    const bar = Math.floor(((value - low) / (high - low)) * BARS);
    if (bar >= 0 && bar < BARS) counts[bar] += inside[model.leaves[point]];
  });
  const tallest = Math.max(1, ...counts);
  const edge = (bar) => low + ((high - low) * bar) / BARS;
  return Array.from(counts, (count, bar) => [edge(bar + 0.08), edge(bar + 0.92), count / tallest]);
}

export function paintMargins(pen, view) {
  const { model, pair, box, frame, progress, toScreen, colours, strip } = view;
  const tallest = Math.max(1e-300, ...pair.flatMap((axis) => (model.axes[axis].gaps ?? []).map((gap) => gap[2])));
  pair.forEach((axis, side) => {
    const { gaps, kind, centers } = model.axes[axis];
    if (kind === "spread" || kind === "component") return;
    const spot = (at, rise) => (side ? [box.right + 5 + rise, toScreen(1, at)] : [toScreen(0, at), box.top - 5 - rise]);
    pen.save();
    pen.beginPath();
    if (side) pen.rect(box.right, box.top, strip + 12, box.bottom - box.top);
    else pen.rect(box.left, box.top - strip - 12, box.right - box.left, strip + 12);
    pen.clip();

    const isCut = frame.axis === axis;
    const profile = gaps ? model.profile : [1, 1];
    for (const [a, b, peak] of gaps ?? histogram(view, axis, side)) {
      const height = strip * (gaps ? peak / tallest : peak);
      pen.beginPath();
      pen.moveTo(...spot(a, 0));
      profile.forEach((share, i) => {
        pen.lineTo(...spot(a + ((b - a) * i) / (profile.length - 1), share * height));
      });
      pen.lineTo(...spot(b, 0));
      const chosen = gaps && isCut && progress > 0.35 && a <= frame.at && frame.at <= b;
      pen.fillStyle = gaps ? colours.accent : colours.muted;
      pen.globalAlpha = chosen ? 0.7 : isCut || frame.axis === undefined ? 0.33 : 0.16;
      pen.fill();
    }
    pen.globalAlpha = 1;
    model.clusters.forEach(({ colour }, cluster) => {
      pen.beginPath();
      pen.arc(...spot(centers[cluster], 0), model.clusters.length > 20 ? 2 : 3.5, 0, 7);
      pen.fillStyle = colour;
      pen.fill();
    });
    if (isCut) {
      // A random cut's marker swings along the density before it settles.
      const unsettled = gaps?.length ? 1 - phase(progress, 0.05, 0.4) : 0;
      const far = unsettled && (Math.sin(progress * 26) > 0 ? gaps.at(-1)[1] : gaps[0][0]) - frame.at;
      const at = frame.at + far * unsettled * Math.abs(Math.sin(progress * 26));
      pen.strokeStyle = pen.fillStyle = frame.kind === "cut" ? colours.text : colours.warning;
      pen.lineWidth = 2;
      pen.beginPath();
      pen.moveTo(...spot(at, -5));
      pen.lineTo(...spot(at, strip));
      pen.stroke();
      pen.beginPath();
      pen.arc(...spot(at, strip), 4, 0, 7);
      pen.fill();
    }
    pen.restore();
  });
}
