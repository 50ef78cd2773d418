// Users' text is only ever read from attributes and set as textContent.
const [chart, tip, held, zoom] = ["chart", "tip", "held", "zoom"].map((id) => document.getElementById(id));
const numbersOf = (element) => (element.dataset.violations || "").split(" ").filter(Boolean);

function explain(element, x, y) {
  tip.hidden = !element;
  held.hidden = !element?.dataset.held;
  if (!element) return;
  held.style.cssText = element.dataset.held || "";
  const faults = numbersOf(element).slice(0, 6).map(
    (number) => `\n\n${number}. ${document.getElementById(`violation-${number}`).lastElementChild.textContent}`,
  );
  tip.textContent = element.dataset.tip + faults.join("");
  const below = y + 18 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(4, Math.min(x + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(4, below ? y + 18 : y - tip.offsetHeight - 10)}px`;
}

chart.addEventListener("pointermove", (event) => explain(event.target.closest("[data-tip]"), event.x, event.y));
chart.addEventListener("pointerleave", () => explain(null));
chart.addEventListener("focusout", () => explain(null));
chart.addEventListener("focusin", (event) => {
  const box = event.target.getBoundingClientRect();
  explain(event.target.closest("[data-tip]"), box.left, box.bottom - 10);
});

for (const row of document.querySelectorAll(".violations tr")) {
  const light = (on) => {
    const number = row.id.replace("violation-", "");
    for (const job of chart.querySelectorAll(`.job[data-violations~="${number}"]`)) job.classList.toggle("lit", on);
  };
  row.addEventListener("pointerenter", () => light(true));
  row.addEventListener("pointerleave", () => light(false));
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "500 11px system-ui, sans-serif";
const labels = [...chart.querySelectorAll(".job span")];
const lengths = labels.map((label) => ruler.measureText(label.textContent).width);

function pose(length, { width, height }) {
  if (length + 2 <= width) return "";
  if (length * 0.8 + 2 <= width) return "small";
  if (length * 0.8 + 1 <= height && width >= 8) return "small sideways";
  return width >= 44 ? "" : "cramped"; // only a wide bar leaves something to read before the ellipsis
}

// All is measured before anything is changed, so that the page is laid out once.
function fitLabels() {
  const poses = labels.map((label, index) => pose(lengths[index], label.parentElement.getBoundingClientRect()));
  labels.forEach((label, index) => (label.className = poses[index]));
  let taken = Infinity;
  for (const moment of chart.querySelectorAll(".moment")) {
    const label = moment.firstElementChild;
    const end = Math.min(moment.offsetLeft, taken);
    label.style.right = `${moment.offsetLeft - end}px`;
    taken = end - label.offsetWidth;
  }
}

zoom.addEventListener("input", () => {
  const view = chart.parentElement;
  const middle = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
  chart.style.setProperty("--zoom", zoom.value);
  view.scrollLeft = middle * view.scrollWidth - view.clientWidth / 2;
  fitLabels();
});
addEventListener("resize", fitLabels);
fitLabels();
