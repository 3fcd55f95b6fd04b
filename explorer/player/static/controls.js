// The buttons, the scrubber and the choice of view.

import { html, icon, iconButton } from "./dom.js";
import { TOOLS } from "./tools.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];

function select(label, choices, value, onchange) {
  const options = choices.map(([key, text]) => html("option", { value: key }, text));
  const element = html(
    "select",
    { "aria-label": label, title: label, onchange: () => onchange(element.value) },
    ...options,
  );
  element.value = value;
  return element;
}

function toggle(label, title, onchange) {
  const box = html("input", { type: "checkbox", role: "switch", onchange: () => onchange(box.checked) });
  return html("label", { class: "cw-switch", title }, box, label);
}

export class Transport {
  constructor(player) {
    this.play = html("button", { type: "button", class: "cw-play", onclick: () => player.toggle() });
    this.previous = iconButton("Previous step", "previous", () => player.step(-1));
    this.next = iconButton("Next step", "next", () => player.step(1));
    const oninput = () => player.seek(Number(this.scrubber.value));
    this.scrubber = html("input", { type: "range", min: 0, "aria-label": "Step", oninput });
    this.position = html("span", { class: "cw-position" });
    this.draws = toggle(
      "Show misses",
      "Also show the draws that split no leaf or are discarded. The tree stays the same.",
      (on) => player.showDraws(on),
    );
    this.colours = toggle(
      "Reference colours",
      "Colour each row by its reference cluster, rather than by the cluster that the tree gives it.",
      (on) => player.look({ colour: on ? "reference" : "tree" }),
    );
    const onclick = () => player.send({ kind: "again" });
    this.again = html("button", { type: "button", class: "cw-labelled", onclick }, icon("dice"), "New cuts");
    const speeds = SPEEDS.map((speed) => [speed, `${speed}×`]);
    this.element = html(
      "div",
      { class: "cw-transport" },
      html(
        "div",
        { class: "cw-buttons" },
        iconButton("Restart", "restart", () => player.seek(0)),
        this.previous,
        this.play,
        this.next,
      ),
      html("div", { class: "cw-scrubber" }, this.scrubber, this.position),
      select("Speed", speeds, 1, (speed) => Object.assign(player, { speed: Number(speed) })),
      this.colours,
      this.draws,
      this.again,
    );
  }

  update({ model, frames, index, playing, withDraws, byReference, options }) {
    const name = playing ? "Pause" : "Play";
    if (this.play.textContent !== name) {
      this.play.replaceChildren(icon(name.toLowerCase()), name);
      this.play.setAttribute("aria-label", name);
    }
    const { kind, made } = frames[index];
    this.position.textContent = kind === "done" ? "Done" : `Cut ${made} of ${model.steps.length}`;
    this.scrubber.max = frames.length - 1;
    this.scrubber.value = index;
    this.scrubber.setAttribute("aria-valuetext", this.position.textContent);
    this.previous.classList.toggle("cw-spent", index === 0);
    this.next.classList.toggle("cw-spent", kind === "done");
    this.colours.control.checked = byReference;
    this.draws.control.checked = withDraws;
    this.draws.hidden = !model.profile || options.misses === false;
    this.again.hidden = !options.again;
  }
}

function hintOf({ model, mode, options }) {
  if (mode === "pca") return "Cuts are not lines in this view";
  if (options.edit) return "Drag a cut. The curve is the price of each place.";
  if (mode === "lanes") return "A lane per reference cluster.\nRinged: parted from it by this cut.";
  const margins = model.profile ? "Margins: where a cut is likely to fall." : "Margins: the rows being split.";
  return model.borders && !model.components ? `${margins}\nDotted: the reference's own borders.` : margins;
}

/** What goes above the plot: drawing tools, or the choice of view with its axes or a word on how to read it. */
export function plotControls(player) {
  const { model, options, view, mode } = player;
  if (player.toolName) {
    return options.tools.map((name) => {
      const attributes = { type: "button", class: "cw-labelled", "aria-pressed": name === player.toolName };
      return html("button", { ...attributes, onclick: () => player.useTool(name) }, TOOLS[name].label);
    });
  }
  const modes = [
    ["lanes", "Lanes"],
    ["follow", model.components ? "Follow the cut" : "Plane"],
    ["pair", "Two features"],
    ["pca", "Overview (PCA)"],
  ];
  const chooser = select("View", modes.slice(0, model.components ? 4 : 2), mode, (mode) => player.look({ mode }));
  if (mode !== "pair") return [chooser, html("span", { class: "cw-hint" }, hintOf(player))];
  const features = model.axes.map((axis, at) => [at, axis.name]).slice(0, model.components[0]);
  const choose = (side) => (chosen) => {
    const other = view.pair[1 - side] === Number(chosen) ? view.pair[side] : view.pair[1 - side];
    player.look({ pair: side ? [other, Number(chosen)] : [Number(chosen), other] });
  };
  return [
    chooser,
    ...["Feature across", "Feature up"].map((label, side) => select(label, features, view.pair[side], choose(side))),
  ];
}
