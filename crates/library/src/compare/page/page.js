"use strict";

function mark(choice) {
  const set = (numbers) => new Set(numbers.split(" "));
  const [trueAtoms, inside, blocked] = ["true", "inside", "blocked"].map((key) => set(choice.dataset[key]));
  const loops = choice.dataset.loops.split(",").map(set);
  const each = (selector, action) => document.querySelectorAll(selector).forEach(action);

  each(".node", ({ classList, dataset }) => {
    classList.toggle("on", trueAtoms.has(dataset.atom));
    classList.toggle("looped", loops.some((loop) => loop.has(dataset.atom)));
  });
  each(".edge", ({ classList, dataset }) => {
    classList.toggle("looped", loops.some((loop) => loop.has(dataset.from) && loop.has(dataset.to)));
  });
  each(".rule", ({ classList, dataset }) => {
    classList.toggle("inside", inside.has(dataset.rule));
    classList.toggle("blocked", blocked.has(dataset.rule));
  });
  each("article", (article) => {
    article.hidden = article.id !== `model-${choice.value}`;
  });
  reveal(choice.closest("label"));
  reveal(document.querySelector(".node.looped"));
  reveal(document.querySelector(".rule.inside"));
}

// Scrolls the box around an element, and never the page, which would lose the reader's place.
function reveal(element) {
  const box = element?.closest(".scroll");
  if (!box) return;
  const [inner, outer] = [element, box].map((part) => part.getBoundingClientRect());
  const shift = (start, end) =>
    inner[start] < outer[start] || inner[end] > outer[end]
      ? (inner[start] + inner[end] - outer[start] - outer[end]) / 2
      : 0;
  box.scrollBy(shift("left", "right"), shift("top", "bottom"));
}

document.addEventListener("change", (event) => mark(event.target));
// A reload restores the choice only after this script has run.
window.addEventListener("pageshow", () => document.querySelectorAll("input:checked").forEach(mark));
