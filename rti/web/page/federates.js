// The clock, who holds it up, and each federate's split between computing and waiting.
import { byId, counted, duration, figures, html, precise, rough, show, sum, svg, whole } from "./dom.js";

const RECENT_SECONDS = 5;
const STALL_SECONDS = 1;
const MOST_LISTED = 100;

// A sample is {at, federation}: the page's clock in seconds, and the status then.
export function recent(samples) {
  return samples.filter(({ at }) => at >= samples.at(-1).at - RECENT_SECONDS);
}

const membersOf = (federation) => federation.federates.filter((each) => !each.observer);
const timeOf = ({ federation }) => federation.frontier?.time ?? 0;
const tagText = (tag) => (tag ? `(${precise(tag.time ?? Infinity, 15)}, ${tag.round})` : "any event");

function speed(from, to) {
  return to.at > from.at ? Math.max(0, timeOf(to) - timeOf(from)) / (to.at - from.at) : 0;
}

function sparkline(samples) {
  const speeds = samples.slice(1).map((each, i) => speed(samples[Math.max(0, i - 7)], each));
  const top = Math.max(...speeds) * 1.15 || 1;
  const points = speeds.map((each, i) =>
    `${(100 * i) / Math.max(1, speeds.length - 1)},${35 - 34 * (each / top || 0)}`).join(" ");
  return svg("svg", { class: "spark", viewBox: "0 0 100 36", preserveAspectRatio: "none" },
    svg("title", {}, "Logical time per second, lately"),
    speeds.length > 1 &&
      [svg("polygon", { points: `0,36 ${points} 100,36` }), svg("polyline", { points })]);
}

// Whoever has stalled time, or else whoever was holding it in most of the recent samples.
function holderIn(samples) {
  const { held_up_by: name, held_up_seconds: seconds } = samples.at(-1).federation;
  if (name !== null && seconds >= STALL_SECONDS) return { name, seconds };
  const lately = recent(samples);
  const tally = new Map();
  for (const { federation } of lately)
    tally.set(federation.held_up_by, (tally.get(federation.held_up_by) ?? 0) + 1);
  const [usual] = [...tally].find(([, times]) => 2 * times > lately.length) ?? [null];
  return usual === null ? null : { name: usual };
}

export function showTime(samples) {
  const last = samples.at(-1);
  const members = membersOf(last.federation);
  show(byId("clock"),
    html("div", { class: "now" },
      html("span", { id: "time", title: tagText(last.federation.frontier) }, precise(timeOf(last), 9)),
      sparkline(samples)),
    figures(
      [rough(speed(recent(samples)[0], last)), "per second"],
      [whole(last.federation.objects), last.federation.objects === 1 ? "object" : "objects"],
      [whole(members.length), members.length === 1 ? "federate" : "federates"],
      [whole(members.filter((each) => each.state === "waiting").length), "waiting now"]));

  const holder = holderIn(samples);
  byId("holder").classList.toggle("stalled", Boolean(holder?.seconds));
  show(byId("holder"), !holder ? "No single federate is holding time up" : [
    html("b", {}, holder.name),
    holder.seconds ? ` has held time up for ${duration(holder.seconds)}` : " is setting the pace",
  ]);
}

function computingShare(now, before) {
  const computed = now.computing_seconds - (before?.computing_seconds ?? 0);
  const waited = now.waiting_seconds - (before?.waiting_seconds ?? 0);
  if (computed + waited > 0) return Math.max(0, Math.min(1, computed / (computed + waited)));
  return before ? computingShare(now) : 0;
}

function describe(federate) {
  const state = federate.state === "waiting" ? `waiting for ${tagText(federate.request)}` : "computing";
  return [
    federate.name,
    `At ${tagText(federate.tag)}, ${state}`,
    `In all: ${duration(federate.computing_seconds)} computing, ` +
      `${duration(federate.waiting_seconds)} waiting, ${counted(federate.grants, "grant")}`,
    `Lookahead ${federate.lookahead}, ${federate.regulating ? "" : "not "}regulating, ` +
      `${federate.constrained ? "" : "not "}constrained, at CLP ${federate.clp}`,
  ].join("\n");
}

export function showFederates(samples) {
  const before = new Map(recent(samples)[0].federation.federates.map((each) => [each.handle, each]));
  const holder = holderIn(samples)?.name;
  const rows = membersOf(samples.at(-1).federation).map((federate) =>
    ({ federate, share: computingShare(federate, before.get(federate.handle)) }));
  const urgency = ({ federate, share }) => (federate.name === holder ? 2 : share);
  if (rows.length > MOST_LISTED) rows.sort((a, b) => urgency(b) - urgency(a));
  const others = rows.splice(MOST_LISTED);

  show(byId("federates"),
    rows.map(({ federate, share }) =>
      html("div", { class: federate.name === holder ? "federate holds" : "federate", title: describe(federate) },
        html("span", { class: "name" }, federate.name),
        html("span", { class: "name" }, precise(federate.tag?.time ?? 0, 7)),
        html("div", { class: "split waiting" },
          html("div", { class: "computing", style: `width: ${(100 * share).toFixed(1)}%` })),
        html("span", {}, `${Math.round(100 * share)}%`))),
    rows.length === 0 && html("p", { class: "quiet" }, "None has joined."),
    others.length > 0 && html("p", { class: "quiet" },
      `These are the busiest. The other ${whole(others.length)} compute ` +
      `${Math.round((100 * sum(others, (each) => each.share)) / others.length)}% of the time.`));
}
