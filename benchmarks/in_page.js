// Measurements that run inside the page.

const frame = () => new Promise(requestAnimationFrame);
const named = (name) => [...document.querySelectorAll("button")].find((b) => (b.ariaLabel || b.textContent) === name);

/** Milliseconds from a click on "Next step" until the text of `selector` has changed and been painted. */
window.timeStep = async (selector) => {
  const text = () => document.querySelector(selector)?.textContent;
  const [before, start] = [text(), performance.now()];
  named("Next step").click();
  while (!text() || text() === before) await frame();
  await frame();
  await new Promise(setTimeout);
  return performance.now() - start;
};

/** Plays to the end, and returns the number of frames and how many of them had a blank scatter. */
window.watchPlay = async () => {
  const canvas = document.querySelector(".cw-scatter canvas");
  const strip = () => canvas.getContext("2d").getImageData(70, canvas.height / 2, canvas.width - 140, 20).data;
  let [frames, blank] = [0, 0];
  named("Play").click();
  while (named("Pause")) {
    await frame();
    frames++;
    blank += !strip().some(Boolean);
  }
  return [frames, blank];
};
