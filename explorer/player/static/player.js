// The player: which frame is showing, and keeping the scatter, the tree, the cost and the words in step.

import { scatterControls, Transport } from "./controls.js";
import { CostChart } from "./cost.js";
import { clamp, html, prefersStillness } from "./dom.js";
import { readLink, writeLink } from "./link.js";
import { Model } from "./model.js";
import { Scatter } from "./scatter.js";
import { TOOLS } from "./tools.js";
import { Tree } from "./tree.js";

const STEP_MS = 1500;
const REST_MS = 600;
const LANDS_AT = 0.75; // the share of a step after which its cut has taken effect

export class Player {
  speed = 1;
  playing = false;
  withDraws = false;
  progress = 1;
  pointed = { node: -1, point: -1 };
  chosen = { node: -1, point: -1 };
  send = () => {};
  #timer = 0;
  #animation = 0;
  #linkTimer = 0;

  constructor(host) {
    const events = {
      point: (node, point, fadeOthers) => this.#point({ node, point, fadeOthers }),
      pick: (node, point) => this.#pick(node, point),
      redraw: () => this.#draw(),
    };
    this.scatter = new Scatter(events);
    this.tree = new Tree(events);
    this.cost = new CostChart();
    this.transport = new Transport(this);
    this.narration = html("p", {
      "data-testid": "narration",
      role: "status",
      "aria-live": "polite",
    });
    this.longest = html("p", { class: "cw-spacer", "aria-hidden": "true" }); // holds room, so nothing below jumps
    this.heading = html("div", { class: "cw-heading" });
    this.tip = html("div", { class: "cw-tip", hidden: "" });
    this.sample = html("span", { class: "cw-sample" });
    const panel = (kind, header, ...body) =>
      html("div", { class: `cw-panel cw-${kind}` }, html("header", {}, ...header), ...body);
    const title = (text, hint) =>
      html("div", { class: "cw-heading" }, html("b", {}, text), html("span", { class: "cw-hint" }, hint));
    this.element = html(
      "div",
      { class: "cw-player", role: "group", "aria-label": "Player", "data-testid": "player" },
      this.transport.element,
      html("div", { class: "cw-words" }, this.narration, this.longest),
      html(
        "div",
        { class: "cw-panels" },
        panel("scatter", [this.heading, this.scatter.buttons], this.scatter.element, this.sample),
        panel(
          "tree",
          [title("Tree", "A mistake is a row outside its reference cluster"), this.tree.buttons],
          this.tree.element,
        ),
        panel("cost", [title("Running cost", "")], this.cost.element),
      ),
      this.tip,
    );
    host.append(this.element);
    this.element.addEventListener("pointermove", (event) => this.#placeTip(event));
    this.#listenToThePage();
  }

  /** Leaving the page counts as a resize. The player then lets go, or these listeners would keep it in memory. */
  #listenToThePage() {
    const listening = new AbortController();
    const { signal } = listening;
    const redraw = () => this.model && this.#draw();
    new ResizeObserver(() => {
      if (this.element.isConnected) return redraw();
      listening.abort();
      this.#halt();
    }).observe(this.element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
    document.addEventListener("keydown", (event) => this.element.isConnected && this.#key(event), { signal });
    document.fonts.ready.then(redraw);
  }

  /**
   * `options`: again (offer new cuts), tools (names from TOOLS), link (keep the state in the page's link),
   * misses (true: start with them shown; false: never), cost (false: no chart), compact (leave room for text above).
   */
  show(scene, options = {}) {
    const previous = this.model;
    this.options = options;
    this.model = new Model(scene);
    this.element.classList.toggle("cw-compact", Boolean(options.compact));
    this.element.classList.toggle("cw-costless", options.cost === false);
    const opening = !previous && options.link ? readLink(this.model) : { step: Infinity };
    const sameAxes = `${previous?.axes.map((axis) => axis.name)}` === `${scene.axes.map((axis) => axis.name)}`;
    this.view = opening.view ?? (sameAxes ? this.view : { mode: "follow", pair: scene.home });
    if (!scene.components) this.view.mode = "follow";
    this.withDraws = opening.withDraws ?? (previous ? this.withDraws : Boolean(options.misses));
    this.frames = this.model.frames(this.withDraws);
    const texts = this.model.frames(true).map((frame) => frame.text);
    this.longest.dataset.text = texts.reduce((longest, text) => (text.length > longest.length ? text : longest));
    this.sample.textContent = scene.sample;
    this.scatter.load(this.model);
    this.tree.load(this.model);
    if (previous?.id !== scene.id) {
      this.pointed = this.chosen = { node: -1, point: -1 };
      this.tip.hidden = true;
      this.#halt();
      this.index = Math.min(opening.step, this.frames.length - 1);
    }
    this.useTool(options.tools?.includes(this.toolName) ? this.toolName : options.tools?.[0]);
    this.#go(this.index, false);
  }

  useTool(name) {
    this.toolName = name;
    this.scatter.tool = name ? new TOOLS[name](this.scatter, (edit) => this.send(edit)) : null;
    this.element.classList.toggle("cw-drawing", Boolean(name));
    this.#showControls();
  }

  look(change) {
    this.view = { ...this.view, ...change };
    this.#showControls();
    this.#go(this.index, false);
  }

  #showControls() {
    const focused = [...this.heading.children].indexOf(document.activeElement);
    this.heading.replaceChildren(...scatterControls(this));
    this.heading.children[focused]?.focus();
  }

  showDraws(withDraws) {
    const { kind, made } = this.frames[this.index];
    this.withDraws = withDraws;
    this.frames = this.model.frames(withDraws);
    this.#go(kind === "done" ? Infinity : this.frames.findIndex((frame) => frame.made === made), false);
  }

  #halt() {
    this.playing = false;
    clearTimeout(this.#timer);
  }

  seek(index) {
    this.#halt();
    this.#go(index, false);
  }

  step(by) {
    this.#halt();
    this.#go(this.index + by, by > 0 && this.index < this.frames.length - 1);
  }

  toggle() {
    if (this.playing) return this.seek(this.index);
    this.playing = true;
    if (this.index === this.frames.length - 1) this.#go(0, false);
    else this.#go(this.index + 1, true);
  }

  #go(index, animate) {
    this.index = clamp(index, 0, this.frames.length - 1);
    const frame = this.frames[this.index];
    // Long trees and idle draws go faster, so that no film outstays its welcome.
    const pace = this.speed * clamp(this.frames.length / 12, 1, 3) * (frame.kind === "miss" ? 1.4 : 1);
    const [start, duration] = [performance.now(), (this.playing ? STEP_MS : STEP_MS / 2) / pace];
    this.playing &&= frame.kind !== "done";
    this.narration.textContent = frame.text;
    this.transport.update(this);
    clearTimeout(this.#timer);
    cancelAnimationFrame(this.#animation);
    const tick = () => {
      this.progress = animate && !prefersStillness() ? Math.min(1, (performance.now() - start) / duration) : 1;
      this.#draw();
      if (this.progress < 1) this.#animation = requestAnimationFrame(tick);
    };
    tick();
    const next = () => this.element.isConnected && this.#go(this.index + 1, true);
    if (this.playing) this.#timer = setTimeout(next, (animate ? duration : REST_MS / pace) + REST_MS / pace);
    this.refresh();
  }

  /** Bring the link and the colours up to date, after the page around the player has changed. */
  refresh() {
    clearTimeout(this.#linkTimer);
    this.#linkTimer = setTimeout(() => {
      if (this.options.link && this.element.isConnected) writeLink(this);
      this.#draw();
    }, 250);
  }

  #colours() {
    const style = getComputedStyle(this.element);
    const read = (name) => [name, style.getPropertyValue(`--cw-${name}`)];
    return {
      ...Object.fromEntries(["text", "muted", "line", "accent", "warning", "background"].map(read)),
      font: style.fontFamily,
    };
  }

  #draw() {
    const { model, progress, view, pointed, chosen } = this;
    const [frame, before] = [this.frames[this.index], this.frames[Math.max(0, this.index - 1)]];
    const made = progress < LANDS_AT ? before.made : frame.made;
    const pairOf = ({ pair }) => ({ follow: pair, pair: view.pair, pca: model.components })[view.mode];
    const selected = chosen.point >= 0 ? model.leafOf(chosen.point, made) : chosen.node;
    const path = selected >= 0 && model.exists(selected, made) ? model.pathTo(selected) : [];
    const lit = pointed.node >= 0 ? pointed.node : (path.at(-1) ?? -1);
    const axes = { pair: pairOf(frame), from: pairOf(progress < 1 ? before : frame) };
    const marks = { lit, fadeOthers: pointed.fadeOthers && pointed.node >= 0, chosen: chosen.point };
    this.scatter.draw({ frame, progress, made, ...axes, ...marks, colours: this.#colours() });
    this.tree.draw({ frame, made, lit, path });
    this.cost.draw(model, made + (frame.kind === "done" && progress > 0.4 ? 1 : 0));
    this.element.dataset.settled = progress === 1;
  }

  #point(pointed) {
    if (pointed.node === this.pointed.node && pointed.point === this.pointed.point) return;
    this.pointed = pointed;
    const node = this.model.nodes[pointed.node];
    this.tip.hidden = !node;
    if (node) {
      const name = node.cluster >= 0 ? this.model.clusters[node.cluster].name : node.waiting.join(", ");
      const lead =
        pointed.point >= 0 ? `Row ${(this.model.rows[pointed.point] + 1).toLocaleString("en")} · ${name}` : name;
      const asks = this.model.isSplit(pointed.node, this.frames[this.index].made) ? [`Asks: ${node.question}`] : [];
      const counts = node.cluster >= 0 && pointed.point < 0 ? [node.lines.slice(1).join(", ")] : [];
      this.tip.replaceChildren(
        html("b", {}, lead),
        ...[node.rule, ...asks, ...counts].map((line) => html("div", {}, line)),
      );
    }
    this.#draw();
  }

  #placeTip(event) {
    const box = this.element.getBoundingClientRect();
    const below = event.clientY - box.top + 18;
    this.tip.style.left = `${clamp(event.clientX - box.left + 14, 0, box.width - this.tip.offsetWidth)}px`;
    this.tip.style.top = `${below + this.tip.offsetHeight > box.height ? below - this.tip.offsetHeight - 30 : below}px`;
  }

  #pick(node, point) {
    const again = node === this.chosen.node && point === this.chosen.point;
    this.chosen = again ? { node: -1, point: -1 } : { node, point };
    if (!again && node >= 0)
      this.send(point >= 0 ? { kind: "row", row: this.model.rows[point] } : { kind: "node", node });
    this.#draw();
  }

  /** The keys work while the focus is in this player, or on no control at all if it is the page's first. */
  #key(event) {
    const { target, key } = event;
    const isControl = target.closest(
      "input, select, textarea, button, a, summary, canvas, [role=slider], [role=tab], [role=dialog]",
    );
    const isOurs =
      this.element.contains(target) || (!isControl && document.querySelector(".cw-player") === this.element);
    if (!isOurs || target.matches("select") || event.altKey || event.ctrlKey || event.metaKey) return;
    const ownsSpace = isControl && !target.closest(".cw-buttons, .cw-scrubber");
    const actions = {
      ArrowLeft: () => this.step(-1),
      ArrowRight: () => this.step(1),
      " ": !ownsSpace && (() => this.toggle()),
    };
    if (!actions[key]) return;
    event.preventDefault();
    actions[key]();
  }
}
