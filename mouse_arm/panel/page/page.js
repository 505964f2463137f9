// The banner, Stop, Reset and the cards. Whatever the panel sends is only ever set as text.
"use strict";

const BANNERS = {
  sim: "SIMULATED",
  real: "REAL HARDWARE",
  unknown: "HARDWARE UNKNOWN",
  lost: "NO CONNECTION",
};
const SILENCE = 2000; // ms

const element = (id) => document.getElementById(id);
const cards = new Map();
let socket = null;
let panelTime = 0;
let heardAt = performance.now();
let held = null;
let presses = 0;

function connect(again) {
  socket = new WebSocket(new URL("controls", location.href.replace(/^http/, "ws")));
  socket.onopen = () => again && location.reload(); // it may be another rig by now
  socket.onmessage = (event) => hear(JSON.parse(event.data));
  socket.onclose = () => {
    showLost();
    setTimeout(connect, 1000, true);
  };
}

function send(request) {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(request));
}

function hear(news) {
  panelTime = news.time;
  heardAt = performance.now();
  if (held) renewJog();
  showBanner(news.hardware, news.state);
  write(element("rig"), news.rig);
  write(element("source"), news.source);
  write(document.querySelector("title"), `${element("hardware").textContent}: ${news.rig}`);
  element("stop").hidden = element("reset").hidden = !news.jogs;
  element("speeds").hidden = !news.speeds;
  for (const reading of news.cards) showCard(reading, news.jogs ?? []);
}

function write(target, text, level) {
  if (target.textContent !== text) target.textContent = text;
  if (level) mark(target, "level", level);
}

function mark(target, key, value) {
  if (target.dataset[key] !== String(value)) target.dataset[key] = value;
}

function showBanner(hardware, state) {
  mark(document.body, "hardware", hardware);
  write(element("hardware"), BANNERS[hardware] ?? hardware.toUpperCase());
  write(element("state"), state.text, state.level);
}

function showLost() {
  release();
  const warning = element("stop").hidden ? "" : " Stop may not reach the arm.";
  showBanner("lost", { level: "error", text: `The panel does not answer.${warning}` });
}

function showCard(reading, jogs) {
  if (!cards.has(reading.name)) addCard(reading.name, jogs.includes(reading.name));
  const card = cards.get(reading.name);
  write(card.querySelector(".value"), reading.value);
  write(card.querySelector(".health"), reading.health.text, reading.health.level);
  write(card.querySelector(".note"), reading.note ?? "");
  if ("direction" in reading) mark(card, "direction", reading.direction);
}

function addCard(name, canJog) {
  const card = element("card").content.firstElementChild.cloneNode(true);
  card.ariaLabel = card.querySelector(".name").textContent = name;
  card.querySelector(".jog").hidden = !canJog;
  for (const button of card.querySelectorAll("button")) {
    const direction = Number(button.dataset.direction);
    const press = () => {
      held = { press: ++presses, joint: name, direction };
      renewJog();
    };
    button.ariaLabel = `Jog ${name} ${button.textContent}`;
    button.onpointerdown = (event) => event.button === 0 && press();
    button.onkeydown = (event) => event.key === " " && !event.repeat && press();
    button.onpointerup = button.onpointerleave = button.onpointercancel = release;
    button.onkeyup = release;
    button.onblur = () => held?.joint === name && held.direction === direction && release();
    button.oncontextmenu = (event) => event.preventDefault();
  }
  cards.set(name, card);
  element("cards").append(card);
}

// The panel lets the jog go on for a moment past the time that is sent back here.
function renewJog() {
  send({ do: "hold", ...held, speed: element("speed").value, time: panelTime });
}

function release() {
  if (held) send({ do: "release" });
  held = null;
}

function stop() {
  send({ do: "stop" });
  held = null;
}

element("stop").onpointerdown = element("stop").onclick = stop;
element("reset").onclick = () => send({ do: "reset" });
addEventListener("keydown", (event) => event.key === "Escape" && stop());
addEventListener("message", (event) => event.origin === origin && event.data === "stop" && stop());
addEventListener("blur", release);
document.addEventListener("visibilitychange", release);
setInterval(() => performance.now() - heardAt > SILENCE && showLost(), 500);
connect(false);

const sharpness = Number(new URLSearchParams(location.search).get("sharpness"));
element("view").src = sharpness > 0 ? `view/?fixedDpr=${sharpness}` : "view/";
