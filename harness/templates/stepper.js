// Replays the traces that report/stepper.rs stored in the page.
"use strict";

const PLAY_MILLISECONDS = 500;

const byId = (id) => document.getElementById(id);
const { texts, traces } = JSON.parse(byId("data").textContent);
const moving = byId("moving");

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** A stack, with a mark on the items that are not in the same place in `before`. */
function drawStack([name, items], before) {
  const heading = element("h3", "", texts[name]);
  if (items.length > 1) heading.append(" ", element("span", "quiet", `${items.length} items`));
  const list = element("ol", "", "");
  items.forEach((item, index) => {
    const isFresh = before && before[before.length - items.length + index] !== item;
    list.append(element("li", isFresh ? "fresh" : "", texts[item]));
  });
  const stack = element("div", "stack", "");
  stack.append(heading, list);
  return stack;
}

class Pane {
  constructor(root, states) {
    Object.assign(this, { root, states, end: Math.max(states.length - 1, 0) });
    // It may pass the end, so that a shorter run is still in step with the others on the way back.
    this.position = 0;
    this.slider = this.part("input");
    this.slider.max = this.end;
    this.slider.addEventListener("input", () => this.jump(this.slider.valueAsNumber));
    this.ruleButtons = new Map();
    for (const rule of new Set(states.map((state) => state.rule))) {
      if (rule === null) continue;
      const button = element("button", "", texts[rule]);
      button.addEventListener("click", () => this.jumpToRule(rule));
      this.part(".rules").append(button);
      this.ruleButtons.set(rule, button);
    }
    this.part(".rules").hidden = this.ruleButtons.size === 0;
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  get index() {
    return Math.min(this.position, this.end);
  }

  jump(position) {
    this.position = position;
    if (moving.value === "proportion") follow(this);
    draw();
  }

  jumpToRule(rule) {
    const later = this.states.findIndex((state, index) => index > this.index && state.rule === rule);
    this.jump(later >= 0 ? later : this.states.findIndex((state) => state.rule === rule));
  }

  draw() {
    const state = this.states[this.index];
    this.slider.value = this.index;
    this.part(".outcome").hidden = this.index < this.end;
    this.part(".next").hidden = !state || state.rule === null;
    if (!state) return;
    this.part(".position").textContent = `Step ${state.number} of ${this.states[this.end].number}`;
    this.part(".rule").textContent = texts[state.rule] ?? "";
    for (const [rule, button] of this.ruleButtons) button.classList.toggle("current", rule === state.rule);

    const [before, redex, after] = state.term.map((part) => texts[part]);
    const term = this.part(".term");
    const mark = element("mark", "", redex);
    term.replaceChildren(before, redex ? mark : "", after);
    term.scrollTop = mark.offsetTop - term.clientHeight / 3;

    const earlier = this.index > 0 && new Map(this.states[this.index - 1].stacks);
    const stacks = state.stacks.map((stack) => drawStack(stack, earlier && (earlier.get(stack[0]) ?? [])));
    this.part(".stacks").replaceChildren(...stacks);

    const printed = this.states.slice(0, this.index + 1).map((past) => texts[past.printed]).join("");
    this.part(".printed").hidden = printed === "";
    this.part(".printed pre").textContent = printed;
  }
}

const panes = [...document.querySelectorAll(".pane")].map((root, index) => new Pane(root, traces[index]));
const longest = panes.reduce((a, b) => (b.end > a.end ? b : a));

/** The panes that the controls move. */
function active() {
  if (moving.value === "together") return panes;
  return [moving.value === "proportion" ? longest : panes[moving.value]];
}

/** Puts the other panes as far through their runs as `leader` is through its own. */
function follow(leader) {
  const share = leader.end > 0 ? leader.index / leader.end : 0;
  for (const pane of panes) pane.position = Math.round(share * pane.end);
}

function move(steps) {
  const end = Math.max(...active().map((pane) => pane.end));
  for (const pane of active()) pane.position = Math.max(0, Math.min(end, Math.min(pane.position, end) + steps));
  if (moving.value === "proportion") follow(longest);
  draw();
}

function draw() {
  for (const pane of panes) {
    pane.draw();
    pane.root.classList.toggle("resting", moving.value !== "proportion" && !active().includes(pane));
  }
  const atEnd = active().every((pane) => pane.index === pane.end);
  byId("first").disabled = byId("back").disabled = active().every((pane) => pane.position === 0);
  byId("last").disabled = byId("forward").disabled = byId("play").disabled = atEnd;
  if (atEnd) play(false);
}

let timer = null;

function play(on) {
  clearInterval(timer);
  timer = on ? setInterval(() => move(1), PLAY_MILLISECONDS) : null;
  byId("play").textContent = on ? "Pause" : "Play";
}

function choose(value) {
  moving.value = value;
  move(0);
}

const STEPS = { first: -Infinity, back: -1, forward: 1, last: Infinity };
for (const [id, steps] of Object.entries(STEPS)) byId(id).addEventListener("click", () => move(steps));
byId("play").addEventListener("click", () => play(timer === null));
moving.addEventListener("change", () => move(0));

const KEYS = { Home: STEPS.first, ArrowLeft: STEPS.back, ArrowRight: STEPS.forward, End: STEPS.last };
document.addEventListener("keydown", (event) => {
  const { key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (key in KEYS) move(KEYS[key] * (event.shiftKey ? 10 : 1));
  else if (key.toLowerCase() === "p") byId("play").click();
  else if (key === "0") choose("together");
  else if (/^[1-9]$/.test(key) && key <= panes.length) choose(key - 1);
  else return;
  event.preventDefault();
});

draw();
