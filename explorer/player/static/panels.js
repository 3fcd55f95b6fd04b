// The three panels, and their height.

import { html } from "./dom.js";

const ABOVE_THE_FOLD = 8;
const FARTHEST_DOWN = 440;

export function panelsOf({ heading, plot, sample, tree, cost }) {
  const panel = (kind, header, ...body) =>
    html("div", { class: `cw-panel cw-${kind}` }, html("header", {}, ...header), ...body);
  const title = (text, hint) =>
    html("div", { class: "cw-heading" }, html("b", {}, text), html("span", { class: "cw-hint" }, hint));
  return html(
    "div",
    { class: "cw-panels" },
    panel("scatter", [heading, plot.buttons], plot.element, sample),
    panel("tree", [title("Tree", "A mistake is a row outside its reference cluster"), tree.buttons], tree.element),
    panel("cost", [title("Running cost", "")], cost.element),
  );
}

/** Panels that start on the page's first screen end on it too, whatever stands above them, with room `below`. */
export function fillScreen(panels, below = 0) {
  let top = panels.getBoundingClientRect().top;
  for (let around = panels; around; around = around.parentElement) top += around.scrollTop;
  panels.style.setProperty("--cw-above", top < FARTHEST_DOWN ? `${Math.ceil(top) + below + ABOVE_THE_FOLD}px` : "");
}
