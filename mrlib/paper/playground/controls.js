// The controls of the playground, and its two pictures.

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const slider = (id) => /** @type {HTMLInputElement} */ (element(id));
/** @param {string} id */
const menu = (id) => /** @type {HTMLSelectElement} */ (element(id));

/**
 * @type {{systems: Record<string, System>, lattice: string, side: number, density: number,
 *   seed: number, colors: string[]}}
 */
const settings = JSON.parse(element("settings").textContent ?? "");
const picture = /** @type {HTMLCanvasElement} */ (element("picture"));
const pen = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d"));
const shades = settings.colors.map((hex) =>
  [1, 3, 5].map((i) => Number.parseInt(hex.slice(i, i + 2), 16)),
);
const FRAME_MILLISECONDS = 50;
const MOST_POINTS = 800;
const NETWORK_PIXELS = 768;
const random = uniforms(settings.seed);

/** @type {Run} */
let run;
/** @type {number[][]} The time and the order of earlier frames. */
let pastFrames = [];
let framesShown = 0;
let timer = 0;

const system = () => settings.systems[menu("lattice").value];
const rule = () => system().rules[menu("rule").value];
const noise = () => (rule().takesNoise ? slider("noise").valueAsNumber : 0);
const speed = () => 2 ** slider("speed").valueAsNumber;
const areMany = () => slider("opinions").valueAsNumber > 2;
const isOver = () => run.winner !== NOBODY && !noise();

/** Offer only the rules that can run, and keep the chosen one if it is among them. */
function offerRules() {
  const chosen = menu("rule").value;
  const { rules } = system();
  const names = Object.keys(rules).filter((name) => !areMany() || rules[name].needed);
  menu("rule").replaceChildren(...names.map((name) => new Option(name)));
  menu("rule").value = names.includes(chosen) ? chosen : names[0];
}

function labelSliders() {
  slider("side").disabled = !system().dim;
  slider("density").disabled = areMany();
  slider("noise").disabled = !rule().takesNoise;
  for (const input of document.querySelectorAll("input")) {
    const label = /** @type {Element} */ (input.nextElementSibling);
    label.textContent = input.id === "speed" ? String(speed()) : input.value;
  }
}

/** Draw a pixel for each spin. A ring is one more row, with time running down. */
function drawPixels() {
  const isRing = run.system.dim === 1;
  const image = pen.createImageData(picture.width, isRing ? 1 : picture.height);
  run.spins.forEach((opinion, site) => {
    image.data.set(shades[opinion], 4 * site);
    image.data[4 * site + 3] = 255;
  });
  if (isRing && framesShown >= picture.height) pen.drawImage(picture, 0, -1);
  pen.putImageData(image, 0, isRing ? Math.min(framesShown, picture.height - 1) : 0);
}

/** @param {number[][]} places each between -1 and 1 */
function drawNetwork(places) {
  const dots = places.map((place) => place.map((x) => (NETWORK_PIXELS * (1 + 0.93 * x)) / 2));
  const radius = Math.min(14, 110 / Math.sqrt(dots.length));
  pen.clearRect(0, 0, picture.width, picture.height);
  pen.strokeStyle = "#bbb";
  pen.beginPath();
  for (const [from, to] of run.system.links ?? []) {
    pen.moveTo(dots[from][0], dots[from][1]);
    pen.lineTo(dots[to][0], dots[to][1]);
  }
  pen.stroke();
  pen.strokeStyle = "#444";
  dots.forEach(([x, y], site) => {
    pen.fillStyle = settings.colors[run.spins[site]];
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  });
}

/** The magnetization, or among many opinions the largest camp less all others. */
function order() {
  return (2 * (areMany() ? Math.max(...run.counts) : run.counts[1])) / run.spins.length - 1;
}

function drawChart() {
  if (pastFrames.length > MOST_POINTS) pastFrames = pastFrames.filter((_, i) => i % 2 === 0);
  pastFrames.push([run.time, order()]);
  const end = 2 ** Math.ceil(Math.log2(Math.max(run.time, 16)));
  const points = pastFrames.map(([time, m]) => `${50 + (310 * time) / end},${175 - 160 * m}`);
  element("curve").setAttribute("points", points.join(" "));
  element("end").textContent = String(end);
  element("measured").textContent = areMany() ? "largest camp less all others" : "magnetization";
}

function showStatus() {
  const left = run.counts.filter((count) => count > 0).length;
  const m = `m = ${order() < 0 ? "−" : "+"}${Math.abs(order()).toFixed(3)}`;
  const winner = areMany() ? `opinion ${run.winner}` : ["minus", "plus"][run.winner];
  const state = isOver() ? `${winner} has won` : areMany() ? `${left} opinions left` : m;
  element("status").textContent = `t = ${run.time.toFixed(1)}, ${state}`;
  element("play").toggleAttribute("disabled", isOver());
  element("step").toggleAttribute("disabled", isOver());
  if (isOver()) pause();
}

function show() {
  if (run.system.places) drawNetwork(run.system.places);
  else drawPixels();
  framesShown++;
  drawChart();
  showStatus();
}

function restart() {
  offerRules();
  labelSliders();
  const [side, opinions, density] = ["side", "opinions", "density"].map(
    (id) => slider(id).valueAsNumber,
  );
  run = new Run(system(), { side, opinions, density }, random);
  const pixels = system().dim ? side : Math.ceil(Math.sqrt(run.spins.length));
  picture.width = system().places ? NETWORK_PIXELS : pixels;
  picture.height = picture.width;
  picture.className = system().places ? "" : "pixels";
  picture.style.background = system().places ? "none" : "#d2d2d2";
  pastFrames = [];
  framesShown = 0;
  show();
}

function step() {
  run.advance(speed(), rule(), noise());
  show();
}

function pause() {
  clearInterval(timer);
  timer = 0;
  element("play").textContent = "Play";
}

function play() {
  timer = setInterval(step, FRAME_MILLISECONDS);
  element("play").textContent = "Pause";
}

menu("lattice").append(...Object.keys(settings.systems).map((name) => new Option(name)));
menu("lattice").value = settings.lattice;
slider("side").max = String(Math.max(256, settings.side));
slider("side").valueAsNumber = settings.side;
slider("density").valueAsNumber = settings.density;
element("curve").setAttribute("stroke", settings.colors[1]);
for (const id of ["lattice", "side", "density", "opinions"]) {
  element(id).addEventListener("change", restart);
}
addEventListener("input", (event) => {
  if (event.target !== menu("lattice")) labelSliders();
});
element("rule").addEventListener("change", showStatus);
element("noise").addEventListener("change", showStatus);
element("again").addEventListener("click", restart);
element("play").addEventListener("click", () => (timer ? pause() : play()));
element("step").addEventListener("click", () => {
  pause();
  step();
});
new ResizeObserver(() => {
  const frame = /** @type {HTMLElement | null} */ (window.frameElement);
  if (frame) frame.style.height = `${document.body.offsetHeight + 4}px`;
}).observe(document.body);
restart();
