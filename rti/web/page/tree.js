// The CLP tree: where the variables are, where the work is done, and what has moved.
import { byId, counted, figures, html, rough, show, sum, svg, whole } from "./dom.js";
import { recent } from "./federates.js";

const WIDTH = 316;
const LEVEL_HEIGHT = 84;
const RADIUS = 15;
const MOST_COLUMNS = 8;
const MOST_LEVELS = 5;
const HOPS = ["events", "notices", "asks", "rows", "segments", "migrations", "copies", "pushes", "drops"];

// One node for each CLP, with its counters now and their recent rates.
function gather(samples, tree) {
  const [first, last] = [recent(samples)[0], samples.at(-1)];
  const rate = (now, before) => Math.max(0, now - (before ?? now)) / (last.at - first.at || 1);
  const earlier = new Map(first.federation.clps.map((each) => [each.name, each]));
  const nodes = new Map(tree.map(({ name, parent, endpoint }) => [name, {
    name, parent, endpoint, children: [],
    variables: 0, replicas: 0, reads: 0, writes: 0, hops: 0, migrations: 0, migrating: false,
  }]));
  for (const node of nodes.values()) nodes.get(node.parent)?.children.push(node);
  for (const clp of last.federation.clps) {
    const [node, before] = [nodes.get(clp.name), earlier.get(clp.name)];
    if (!node) continue;
    node.variables = clp.variables;
    node.replicas = clp.replicas;
    node.reads = rate(clp.reads, before?.reads);
    node.writes = rate(clp.writes, before?.writes);
    // The traffic of an edge, in both directions, is kept at its lower end.
    for (const port of clp.ports) {
      const lower = port.to === node.parent ? node : nodes.get(port.to);
      const was = before?.ports.find((each) => each.to === port.to);
      if (!lower) continue;
      lower.hops += sum(HOPS, (kind) => rate(port[kind], was?.[kind]));
      lower.migrations += port.migrations;
      lower.migrating ||= rate(port.migrations, was?.migrations) > 0;
    }
  }
  return [...nodes.values()];
}

const family = (node) => [node, ...node.children.flatMap(family)];

// Opens nodes from the top while they fit. One that stays closed speaks for all below it.
function layOut(root) {
  let columns = 1;
  const placed = [Object.assign(root, { level: 0 })];
  for (const node of placed) {
    const { children } = node;
    node.open = children.length > 0 && node.level + 1 < MOST_LEVELS &&
      (node === root || columns + children.length - 1 <= MOST_COLUMNS);
    node.covers = node.open ? [node] : family(node);
    if (!node.open) continue;
    columns += children.length - 1;
    placed.push(...children.map((child) => Object.assign(child, { level: node.level + 1, above: node })));
  }
  let column = 0;
  (function place(node) {
    if (node.open) node.children.forEach(place);
    node.x = node.open ? (node.children[0].x + node.children.at(-1).x) / 2 : (WIDTH * (column++ + 0.5)) / columns;
    node.y = RADIUS + 4 + node.level * LEVEL_HEIGHT;
  })(root);
  return { placed, roomy: columns <= 4 };
}

function drawEdge(node, busiest, roomy) {
  const { above } = node;
  const [start, end] = [above.y + RADIUS + 22, node.y - RADIUS];
  const bend = (start + end) / 2;
  const side = node.x < above.x ? -1 : 1;
  return svg("g", {},
    svg("title", {}, `${rough(node.hops)} hops per second, ${counted(node.migrations, "migration")}`),
    svg("path", {
      class: node.migrating ? "edge migrating" : "edge",
      d: `M${above.x} ${start}C${above.x} ${bend + 8} ${node.x} ${bend - 8} ${node.x} ${end}`,
      "stroke-width": (1.25 + (2.5 * node.hops) / busiest).toFixed(1),
    }),
    roomy && node.migrations > 0 &&
      svg("text", { class: "moved", x: node.x + 17 * side, y: end - 9 }, rough(node.migrations)));
}

function drawNode(node, allWork, roomy) {
  const total = (field) => sum(node.covers, (each) => each[field]);
  const share = (100 * (total("reads") + total("writes"))) / allWork;
  const letters = [...node.name];
  const hidden = node.covers.length - 1;
  return svg("g", { class: "clp", transform: `translate(${node.x} ${node.y})` },
    svg("title", {}, [
      `CLP ${node.name}${hidden ? ` and ${whole(hidden)} below it` : ""}`,
      node.endpoint ?? "In the RTI's process",
      `${counted(total("variables"), "variable")}, ${counted(total("replicas"), "replica")}`,
      `${rough(total("reads"))} reads and ${rough(total("writes"))} writes per second`,
    ].join("\n")),
    svg("circle", { class: "disc", r: RADIUS }),
    svg("circle", { class: "load", r: RADIUS, pathLength: 100, transform: "rotate(-90)",
      "stroke-dasharray": `${share.toFixed(1)} 100` }),
    svg("text", { class: "label", y: 4 }, letters.length > 3 ? `…${letters.slice(-2).join("")}` : node.name),
    svg("text", { y: RADIUS + 16 }, rough(total("variables")) + (roomy ? " vars" : "")),
    hidden > 0 && svg("text", { y: RADIUS + 29 }, `+${rough(hidden)}`));
}

export function showTree(samples, tree) {
  const nodes = gather(samples, tree);
  const total = (field) => sum(nodes, (each) => each[field]);
  const { placed, roomy } = layOut(nodes.find((each) => each.parent === null));
  const busiest = Math.max(1, ...placed.map((each) => each.hops));
  const folded = placed.length < nodes.length;
  const height = placed.at(-1).y + RADIUS + (folded ? 38 : 26);
  const { placement, routing } = samples.at(-1).federation;
  show(byId("policies"), `${placement} placement, ${routing} routing`);
  show(byId("tree"),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${height}`, style: `max-height: clamp(${0.8 * height}px, 100vh - 590px, ${1.2 * height}px)` },
      placed.slice(1).map((node) => drawEdge(node, busiest, roomy)),
      placed.map((node) => drawNode(node, total("reads") + total("writes") || 1, roomy))),
    html("p", { class: "key" },
      html("i", { class: "computing" }), "share of the load ",
      nodes.length > 1 && [html("i", { class: "migrations" }), "migrations"],
      folded && " · +N below"),
    figures(
      [rough(total("reads")), "reads/s"],
      [rough(total("writes")), "writes/s"],
      [rough(total("replicas")), "replicas"],
      [rough(total("migrations")), "migrations"]));
}
