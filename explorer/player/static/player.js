// The player: which frame is showing, and keeping the plot, the tree, the cost and the words in step.

import { plotControls, Transport } from "./controls.js";
import { CostChart } from "./cost.js";
import { clamp, coloursOf, html, prefersStillness } from "./dom.js";
import { Editor } from "./editor.js";
import { pressKey } from "./keys.js";
import { readLink, writeLink } from "./link.js";
import { Model } from "./model.js";
import { fillScreen, panelsOf } from "./panels.js";
import { Plot } from "./plot.js";
import { stateOf } from "./state.js";
import { Tip } from "./tip.js";
import { TOOLS } from "./tools.js";
import { Tree } from "./tree.js";

const STEP_MS = 1500;
const REST_MS = 600;
const GLIDE_MS = 450;
const NOTHING = { node: -1, point: -1 };

export class Player {
  speed = 1;
  playing = false;
  withDraws = false;
  progress = 1;
  pointed = NOTHING;
  chosen = NOTHING;
  send = () => {};
  #timer = 0;
  #animation = 0;
  #linkTimer = 0;
  #step = { start: 0, duration: 0 };

  constructor(host) {
    const events = {
      point: (node, point, fadeOthers) => this.#point({ node, point, fadeOthers }),
      pick: (node, point) => this.#pick(node, point),
      redraw: () => this.#drawSoon(),
      select: (node) => this.chosen.node === node || this.#pick(node, -1),
      move: (node, threshold) => this.send({ kind: "move", node, threshold }),
    };
    this.plot = new Plot(events);
    this.editor = this.plot.editor = new Editor(this.plot, events);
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
    this.tip = new Tip();
    this.sample = html("span", { class: "cw-sample" });
    this.panels = panelsOf(this);
    this.element = html(
      "div",
      { class: "cw-player", role: "group", "aria-label": "Player", "data-testid": "player" },
      this.transport.element,
      html("div", { class: "cw-words" }, this.narration, this.longest),
      this.panels,
      this.tip.element,
    );
    host.append(this.element);
    this.element.addEventListener("pointermove", (event) => this.tip.follow(event));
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
    document.addEventListener("keydown", (event) => this.element.isConnected && pressKey(this, event), { signal });
    document.fonts.ready.then(redraw);
  }

  /**
   * `options`: again (offer new cuts), tools (names from TOOLS), link (keep the state in the page's link),
   * misses (true: start with them shown; false: never), colour ("reference" or "tree" to start with), cost (false: no
   * chart), compact (leave room for text above), below (pixels to leave under it),
   * edit ({ node, pinned, curve }).
   */
  show(scene, options = {}) {
    const [previous, edited] = [this.model, this.options?.edit];
    this.options = options;
    if (scene !== this.scene) this.#load(scene);
    this.element.classList.toggle("cw-compact", Boolean(options.compact));
    this.element.classList.toggle("cw-costless", options.cost === false);
    const isNew = previous?.id !== scene.id;
    if (isNew || Boolean(edited) !== Boolean(options.edit)) {
      this.pointed = this.chosen = NOTHING;
      this.tip.show(this.model, NOTHING);
      this.#halt();
      this.index = !previous && options.link && !options.edit ? readLink(this.model).step : Infinity;
    }
    this.editor.load(this.model, options.edit);
    if (options.edit && (isNew || options.edit.node !== edited?.node)) {
      const node = this.editor.trial?.node ?? options.edit.node;
      this.chosen = this.model.nodes[node] ? { node, point: -1 } : NOTHING;
      this.index = Infinity;
    }
    const tools = options.edit ? [] : (options.tools ?? []);
    this.useTool(tools.includes(this.toolName) ? this.toolName : tools[0]);
    this.#go(this.index, false);
  }

  #load(scene) {
    const { model: previous, options } = this;
    Object.assign(this, { scene, model: new Model(scene) });
    const opening = !previous && options.link ? readLink(this.model) : {};
    const sameAxes = `${previous?.axes.map((axis) => axis.name)}` === `${scene.axes.map((axis) => axis.name)}`;
    this.view = opening.view ?? (sameAxes ? this.view : { pair: scene.home });
    if (!scene.components && this.view.mode !== "lanes") this.view.mode = undefined;
    this.withDraws = opening.withDraws ?? (previous ? this.withDraws : Boolean(options.misses));
    this.frames = this.model.frames(this.withDraws);
    const texts = this.model.frames(true).map((frame) => frame.text);
    this.longest.dataset.text = texts.reduce((longest, text) => (text.length > longest.length ? text : longest));
    this.sample.textContent = scene.sample;
    this.plot.load(this.model);
    this.tree.load(this.model);
  }

  /** The view in use: the visitor's choice, or else the plane if that can show the whole tree. */
  get mode() {
    return this.toolName ? "follow" : (this.view.mode ?? (this.model.isFlat ? "follow" : "lanes"));
  }

  get byReference() {
    return (this.view.colour ?? this.options.colour ?? (this.mode === "lanes" ? "reference" : "tree")) === "reference";
  }

  useTool(name) {
    this.toolName = name;
    this.plot.tool = name ? new TOOLS[name](this.plot, (edit) => this.send(edit)) : null;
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
    this.heading.replaceChildren(...plotControls(this));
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
    const before = this.index;
    this.index = clamp(index, 0, this.frames.length - 1);
    if (this.index !== Math.min(before, this.frames.length - 1)) this.#leaveFrame();
    const frame = this.frames[this.index];
    // Long trees and idle draws go faster, so that no film outstays its welcome.
    const pace = this.speed * clamp(this.frames.length / 12, 1, 3) * (frame.kind === "miss" ? 1.4 : 1);
    const duration = (this.playing ? STEP_MS : STEP_MS / 1.5) / pace;
    this.#step = { start: performance.now(), duration: animate && !prefersStillness() ? duration : 0 };
    this.playing &&= frame.kind !== "done";
    this.transport.update(this);
    clearTimeout(this.#timer);
    this.#draw();
    const next = () => this.element.isConnected && this.#go(this.index + 1, true);
    if (this.playing) this.#timer = setTimeout(next, (animate ? duration : REST_MS / pace) + REST_MS / pace);
    this.refresh();
  }

  /** A step is about its own cut, so a chosen node gives way to it. The one being edited is back at the end. */
  #leaveFrame() {
    const isEnd = this.index === this.frames.length - 1;
    if (this.chosen.point < 0) this.chosen = { node: (isEnd ? this.options.edit?.node : -1) ?? -1, point: -1 };
  }

  /** Bring the link and the colours up to date, after the page around the player has changed. */
  refresh() {
    fillScreen(this.panels, this.options.below);
    clearTimeout(this.#linkTimer);
    this.#linkTimer = setTimeout(() => {
      if (this.options.link && this.element.isConnected) writeLink(this);
      fillScreen(this.panels, this.options.below);
      this.#draw();
    }, 250);
  }

  /** However many events come in, the picture is drawn once a frame. */
  #drawSoon() {
    this.#animation ||= requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    cancelAnimationFrame(this.#animation);
    this.#animation = 0;
    const { start, duration } = this.#step;
    this.progress = duration ? Math.min(1, (performance.now() - start) / duration) : 1;
    const glide = prefersStillness() ? 0 : this.progress < 1 ? 0.38 * duration : GLIDE_MS;
    const state = { ...stateOf(this), glide, colours: coloursOf(this.element) };
    if (this.narration.textContent !== state.text) this.narration.textContent = state.text;
    const isMoving = this.plot.draw(state) || this.progress < 1;
    this.editor.draw(state.selected);
    this.tree.draw(state);
    this.cost.draw(this.model, state.made + (state.recentred > 0.5 ? 1 : 0));
    this.element.dataset.settled = !isMoving;
    if (isMoving) this.#drawSoon();
  }

  #point(pointed) {
    if (pointed.node === this.pointed.node && pointed.point === this.pointed.point) return;
    this.pointed = pointed;
    this.tip.show(this.model, pointed, this.frames[this.index].made);
    this.#draw();
  }

  /** While editing, one node is always selected, and a row stands for its leaf. */
  #pick(node, point) {
    const { edit } = this.options;
    const again = node === this.chosen.node && point === this.chosen.point;
    if (edit && (again || node < 0)) return;
    this.chosen = again ? NOTHING : { node, point: edit ? -1 : point };
    if (this.chosen.point >= 0) this.send({ kind: "row", row: this.model.rows[point] });
    else if (this.chosen.node >= 0) this.send({ kind: "node", node });
    if (edit) this.index = Infinity;
    if (point < 0 && node >= 0) this.seek(this.index);
    else this.#go(this.index, false);
  }
}
