// What to draw at this moment, given the frame, the view, and what is pointed at or chosen.

import { phase } from "./dom.js";

const LANDS_AT = 0.75; // the share of a step after which its cut has taken effect

/** The cut that a chosen node asks to see: its own, or in lanes the one that made it a leaf. Lanes end on the first. */
function cutOf({ model, mode, frames, index }, node, made) {
  if (node < 0) return mode === "lanes" && frames[index].kind === "done" && made > 0 ? 0 : -1;
  if (mode !== "lanes") return model.isSplit(node, made) ? node : -1;
  return model.nodes[node].cluster < 0 && model.steps.length ? node : model.nodes[node].parent;
}

/** At the end, lanes that nobody chose say which cut they are of. */
function textOf(step, cut, selected) {
  if (cut < 0 || selected >= 0) return step.text;
  return `${step.text} The lanes show the first cut; choose a node to see another.`;
}

export function stateOf(player) {
  const { model, frames, index, progress, mode, view, pointed, chosen, editor, options } = player;
  const step = frames[index];
  const made = progress < LANDS_AT ? frames[Math.max(0, index - 1)].made : step.made;
  const marked = chosen.point >= 0 ? model.leafOf(chosen.point, made) : chosen.node;
  const path = marked >= 0 && model.exists(marked, made) ? model.pathTo(marked) : [];
  const selected = chosen.point < 0 ? (path.at(-1) ?? -1) : -1;
  const cut = cutOf(player, selected, made);
  const frame = cut < 0 ? step : model.frameOf(cut, step);
  const editing = Boolean(options.edit) && step.kind === "done";
  return {
    mode,
    frame,
    made,
    progress: cut < 0 ? progress : 1,
    pair: { follow: frame.pair, pair: view.pair, pca: model.components }[mode],
    byReference: player.byReference,
    recentred: step.kind === "done" && !player.toolName ? phase(progress, 0.1, 0.6) : 0,
    text: editing && editor.trial ? editor.sentence() : textOf(step, cut, selected),
    path,
    selected,
    chosen: chosen.point,
    lit: pointed.node >= 0 ? pointed.node : (path.at(-1) ?? -1),
    litInTree: pointed.node >= 0 ? pointed.fadeOthers : selected >= 0,
    fadeOthers: pointed.fadeOthers && pointed.node >= 0,
    editing,
    curve: editing ? editor.curveOf(cut) : null,
    pinned: options.edit?.pinned ?? [],
    stale: editor.trial?.node ?? -1,
  };
}
