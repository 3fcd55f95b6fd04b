// Stepping and playing by keyboard.

const CONTROLS = "input, select, textarea, button, a, summary, canvas, [role=slider], [role=tab], [role=dialog]";

/** The keys work while the focus is in this player, or on no control at all if it is the page's first. */
export function pressKey(player, event) {
  const { target, key } = event;
  const isControl = target.closest(CONTROLS);
  const isOurs =
    player.element.contains(target) || (!isControl && document.querySelector(".cw-player") === player.element);
  const isTaken = event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || target.matches("select");
  if (!isOurs || isTaken) return;
  const ownsSpace = isControl && !target.closest(".cw-buttons, .cw-scrubber");
  const actions = {
    ArrowLeft: () => player.step(-1),
    ArrowRight: () => player.step(1),
    " ": !ownsSpace && (() => player.toggle()),
  };
  if (!actions[key]) return;
  event.preventDefault();
  actions[key]();
}
