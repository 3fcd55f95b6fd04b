// The note beside the pointer, about the node or row under it.

import { clamp, html } from "./dom.js";
import { counted, figure } from "./words.js";

function tipLines(model, { node, point }, made) {
  const { cluster, rule, question, holds } = model.nodes[node];
  const rows = counted(model.size(node), "row");
  const name = cluster >= 0 ? model.clusters[cluster].name : `${counted(holds.size, "centre")}, ${rows}`;
  if (point >= 0) {
    const own = model.references[point];
    const elsewhere = own === cluster ? [] : [`In the reference: ${model.clusters[own].name}`];
    return [`Row ${figure(model.rows[point] + 1)} · ${name}`, rule, ...elsewhere];
  }
  if (cluster >= 0) return [name, rule, `${rows}, ${counted(model.strays(node), "mistake")}`];
  return [name, rule, ...(model.isSplit(node, made) ? [`Asks: ${question}`] : [])];
}

export class Tip {
  element = html("div", { class: "cw-tip", hidden: "" });

  show(model, pointed, made) {
    this.element.hidden = pointed.node < 0;
    if (pointed.node < 0) return;
    const [lead, ...rest] = tipLines(model, pointed, made);
    this.element.replaceChildren(html("b", {}, lead), ...rest.map((line) => html("div", {}, line)));
  }

  follow(event) {
    const tip = this.element;
    if (tip.hidden) return;
    const box = tip.parentElement.getBoundingClientRect();
    const below = event.clientY - box.top + 18;
    tip.style.left = `${clamp(event.clientX - box.left + 14, 0, box.width - tip.offsetWidth)}px`;
    tip.style.top = `${below + tip.offsetHeight > box.height ? below - tip.offsetHeight - 30 : below}px`;
  }
}
