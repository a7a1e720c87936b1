// Polling the RTI while the page is visible, and choosing what to show.
import { byId, counted, html, show } from "./dom.js";
import { showFederates, showTime } from "./federates.js";
import { FomView } from "./fom.js";
import { showObject } from "./inspector.js";
import { MapView } from "./map.js";
import { showTree } from "./tree.js";

const STATUS_PERIOD = 250;
const MAP_PERIOD = 80;
const RETRY_PERIOD = 1000;
const PATIENCE = 20000;
const SAMPLES_KEPT = 80;
const NAMES_LISTED = 20;
const MEETING = /\/bootstrap$/;

const map = new MapView(() => showSelection());
const fom = new FomView((name) => map.markOf(name));

// The federation on show. Work that was begun for an earlier one finds another object here.
let shown = null;

class Refusal extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

async function ask(topic, parameters = {}) {
  const response = await fetch(`api/${topic}?${new URLSearchParams(parameters)}`, {
    signal: AbortSignal.timeout(PATIENCE),
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(response.status, answer.error);
  return answer;
}

async function repeat(work, period) {
  for (;;) {
    const began = performance.now();
    if (!document.hidden) await work().catch(reportError);
    const rest = byId("state").dataset.state === "Disconnected" ? RETRY_PERIOD : period;
    await new Promise((wake) => setTimeout(wake, Math.max(began + rest - performance.now(), 20)));
  }
}

// With a federation on show, its last picture stays, under a notice.
function setState(state, title, text) {
  const hasPicture = shown?.samples.length > 0;
  byId("state").dataset.state = state;
  show(byId("state"), state);
  byId("dashboard").hidden = !hasPicture;
  byId("dashboard").classList.toggle("stale", state !== "Live");
  byId("welcome").hidden = hasPicture;
  byId("notice").hidden = !hasPicture || !title;
  show(byId("notice"), title && `${title}. This is the last picture.`);
  show(byId("welcome-title"), title);
  show(byId("welcome-text"), text);
  if (shown) shown.live = state === "Live";
}

function turnTo(name) {
  shown = { name, samples: [], live: false, ended: false, edition: null, object: null };
  document.title = `${name} · Treaty`;
  map.reset();
  fom.set(null);
  showSelection();
}

// Founders meet in a federation of their own, which stands for the one that they will start.
function byName(federations) {
  const named = new Map();
  for (const each of federations) {
    const name = each.name.replace(MEETING, "");
    if (!named.has(name) || name === each.name) named.set(name, each);
  }
  return named;
}

function showTabs(names) {
  show(byId("federations"), names.map((name) =>
    html("a", {
      href: `#${new URLSearchParams({ federation: name })}`,
      class: "name",
      "aria-current": name === shown?.name && "page",
    }, name)));
}

function showFederation(federation, tree) {
  if (federation.founders_missing || MEETING.test(federation.name)) {
    const missing = federation.founders_missing;
    const here = federation.federates.filter((each) => !each.observer).map((each) => each.name);
    const names = here.slice(0, NAMES_LISTED).join(", ") + (here.length > NAMES_LISTED ? ", …" : "");
    setState("Starting", "The founders are meeting",
      missing ? `Waiting for ${counted(missing, "more federate")}.`
        : `It starts once all are here. So far ${here.length}: ${names}`);
    return;
  }
  shown.samples.push({ at: performance.now() / 1000, federation });
  shown.samples.splice(0, shown.samples.length - SAMPLES_KEPT);
  showTime(shown.samples);
  showFederates(shown.samples);
  showTree(shown.samples, tree);
  setState("Live");
}

async function pollStatus() {
  let status;
  try {
    status = await ask("status");
  } catch (error) {
    if (error instanceof Refusal) return setState("Busy", "The RTI is slow to answer", error.message);
    if (shown) shown.ended = true;
    return setState("Disconnected", "The RTI has stopped, or cannot be reached",
      "This page keeps trying.");
  }
  const running = byName(status.federations);
  const chosen = new URLSearchParams(location.hash.slice(1)).get("federation");
  const name = [chosen, shown?.name, ...running.keys()].find((each) => running.has(each));
  // One that was chosen stays on show after its end. Otherwise the page moves on to the next.
  const stays = shown?.name === chosen && !running.has(chosen);
  if (name !== undefined && !stays) {
    if (name !== shown?.name || shown.ended) turnTo(name);
    showFederation(running.get(name), status.tree);
  } else if (shown) {
    shown.ended = true;
    setState("Ended", "The federation has ended", "It appears here if it starts again.");
  } else {
    setState("Waiting", "No federation is running", "It appears here as soon as a federate joins.");
  }
  showTabs([...new Set([...running.keys(), ...(shown ? [shown.name] : [])])].sort());
}

function showSelection() {
  const object = map.selected;
  const details = shown?.object?.id === object?.id ? shown?.object : null;
  showObject(object, details, () => map.select(null));
}

async function pollObject(about) {
  const id = map.selected?.id;
  if (!id || (about.object?.id === id && about.object.gone)) return;
  try {
    about.object = { id, ...(await ask("object", { federation: about.name, object: id })) };
  } catch (error) {
    if (error.code !== 404) throw error;
    about.object = { ...(about.object?.id === id && about.object), id, gone: true };
  }
  showSelection();
}

async function pollMap() {
  const about = shown;
  if (!about?.live) return;
  try {
    const picture = await ask("map", { federation: about.name });
    if (about !== shown) return;
    map.take(picture.classes);
    if (about.edition !== picture.edition) {
      const model = await ask("fom", { federation: about.name });
      about.edition = picture.edition;
      if (about === shown) fom.set(model);
    }
    fom.showMarks();
    await pollObject(about);
  } catch (error) {
    // The status tells of an end, and of a lost connection.
    if (error.code === 503) map.complain(error.message);
    else if (!(error instanceof Refusal || error instanceof TypeError || error instanceof DOMException))
      throw error;
  }
}

function setUpTheme() {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const use = (isDark) => {
    document.documentElement.dataset.theme = isDark ? "dark" : "light";
    map.redraw();
  };
  dark.onchange = () => use(dark.matches);
  byId("theme").onclick = () => use(document.documentElement.dataset.theme !== "dark");
  use(dark.matches);
}

setUpTheme();
repeat(pollStatus, STATUS_PERIOD);
repeat(pollMap, MAP_PERIOD);
