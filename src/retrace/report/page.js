// Pans and zooms the picture, and replays the snapshots that the page carries.

const REPLAY_SECONDS = 20;
const FOLLOWING_WIDTH_CM = 2400;
const LAYERS = ["corridor", "passing", "detected", "plan", "prediction", "robot"];

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

const picture = element("picture", HTMLDivElement);
const view = element("view", SVGSVGElement);
const box = view.viewBox.baseVal;
const whole = { x: box.x, y: box.y, width: box.width, height: box.height };

/**
 * Keeps `anchor` where it is on the screen.
 * @param {number} width
 * @param {{x: number, y: number}} anchor
 */
function zoomTo(width, anchor) {
  const factor = Math.min(Math.max(width, 100), 4 * whole.width) / box.width;
  box.x = anchor.x + factor * (box.x - anchor.x);
  box.y = anchor.y + factor * (box.y - anchor.y);
  box.width *= factor;
  box.height *= factor;
}

function enablePanAndZoom() {
  const unitsPerPixel = () => box.width / picture.clientWidth;
  picture.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const corner = picture.getBoundingClientRect();
    zoomTo(box.width * Math.exp(event.deltaY / 400), {
      x: box.x + (event.clientX - corner.x) * unitsPerPixel(),
      y: box.y + (event.clientY - corner.y) * unitsPerPixel(),
    });
  });
  picture.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) return;
    box.x -= event.movementX * unitsPerPixel();
    box.y -= event.movementY * unitsPerPixel();
  });
  picture.addEventListener("dblclick", () => Object.assign(box, whole));
}

function enableReplay() {
  const snapshots = [...element("snapshots", HTMLTemplateElement).content.querySelectorAll("p")];
  const slider = element("slider", HTMLInputElement);
  const follow = element("follow", HTMLInputElement);
  const play = element("play", HTMLButtonElement);
  /** @type {number | undefined} */
  let timer;

  function show() {
    const { dataset, textContent } = snapshots[slider.valueAsNumber];
    for (const id of LAYERS) element(id, SVGPathElement).setAttribute("d", dataset[id] ?? "");
    element("caption", HTMLOutputElement).textContent = textContent;
    for (const cursor of document.querySelectorAll(".cursor")) {
      const [zero, scale] = ["data-zero", "data-scale"].map((n) => Number(cursor.getAttribute(n)));
      const x = zero + scale * Number(dataset.cursor);
      if (Number.isFinite(x)) cursor.setAttribute("transform", `translate(${x})`);
    }
    if (follow.checked && dataset.robot) {
      const robot = element("robot", SVGPathElement).getBBox();
      box.x = robot.x + (robot.width - box.width) / 2;
      box.y = robot.y + (robot.height - box.height) / 2;
    }
  }

  function pause() {
    clearInterval(timer);
    timer = undefined;
    play.textContent = "Play";
  }

  function resume() {
    if (slider.value === slider.max) slider.value = "0";
    const seconds = Math.min(REPLAY_SECONDS, Number(snapshots[snapshots.length - 1].dataset.t));
    timer = window.setInterval(() => {
      slider.stepUp();
      show();
      if (slider.value === slider.max) pause();
    }, (1000 * seconds) / snapshots.length);
    play.textContent = "Pause";
  }

  play.addEventListener("click", () => (timer === undefined ? resume() : pause()));
  slider.addEventListener("input", show);
  follow.addEventListener("change", () => {
    if (follow.checked) zoomTo(Math.min(FOLLOWING_WIDTH_CM, whole.width), box);
    else Object.assign(box, whole);
    show();
  });
  show();
}

enablePanAndZoom();
if (document.getElementById("snapshots")) enableReplay();
