// Names beside their marks, the most important first, each on a side that is still free.
const MOST_NAMES = 60;
const TOWN_SPACING = 85; // pixels

function keepLabels(map, places, towns, legend) {
  places.sort((a, b) => a.rank - b.rank);
  const names = map.getPane(pane(map, "names", 620));
  const townNames = map.getPane(pane(map, "towns", 160));
  const around = (at, r) => L.bounds([at.x - r, at.y - r], [at.x + r, at.y + r]);
  const shared = (a, b) =>
    Math.max(0, Math.min(a.max.x, b.max.x) - Math.max(a.min.x, b.min.x)) *
    Math.max(0, Math.min(a.max.y, b.max.y) - Math.max(a.min.y, b.min.y));
  const clear = () => [names, townNames].forEach((each) => each.replaceChildren());

  function draw() {
    clear();
    const size = map.getSize();
    const view = L.bounds([0, 0], [size.x, size.y]);
    const visible = places
      .map((place) => ({ ...place, at: map.latLngToContainerPoint(place.point) }))
      .filter(({ at }) => view.contains(at));
    const frame = map.getContainer().getBoundingClientRect();
    const controls = [legend, ...map.getContainer().querySelectorAll(".leaflet-top > *")].map((node) => {
      const { left, top, right, bottom } = node.getBoundingClientRect();
      return L.bounds([left - frame.left, top - frame.top], [right - frame.left, bottom - frame.top]);
    });
    const dots = visible.filter((p) => p.kind === "customer").map((p) => around(p.at, p.radius - 1));
    const taken = [...controls, ...visible.filter((p) => p.kind !== "customer").map((p) => around(p.at, 10))];
    const covered = (box, others) => others.reduce((sum, other) => sum + shared(box, other), 0);

    // A name that must show takes the least crowded side. Any other needs a free one.
    function put(parent, text, kind, at, gap, must) {
      const name = parent.appendChild(element("span", "name " + kind, text));
      const [w, h] = [name.offsetWidth, name.offsetHeight];
      const sides = [[gap, -h / 2], [-gap - w, -h / 2], [-w / 2, -gap - h], [-w / 2, gap]];
      if (kind === "town") sides.unshift([-w / 2, -h / 2]);
      if (kind === "plant") sides.reverse(); // below first: a DC beside it then gets a side
      if (must) sides.push([gap, -gap - h], [gap, gap], [-gap - w, -gap - h], [-gap - w, gap]);
      const [crowding, box] = sides
        .map(([x, y]) => L.bounds([at.x + x, at.y + y], [at.x + x + w, at.y + y + h]))
        .map((b, n) => [20 * (covered(b, taken) + w * h - shared(b, view)) + covered(b, dots) + (must && n > 3) * w * h, b])
        .reduce((best, next) => (next[0] < best[0] ? next : best));
      if (crowding > 0.01 && !must) return name.remove();
      taken.push(box);
      L.DomUtil.setPosition(name, map.containerPointToLayerPoint(box.min));
    }

    const named = dots.length > MOST_NAMES / 2 ? visible.filter((p) => p.kind !== "customer") : visible;
    const done = new Set(); // a screen's own mark may lie on a place of the network
    named.forEach(({ lines, kind, at, radius, rank }, n) => {
      if (kind === "number" || done.has(lines[0] + at) || (n >= MOST_NAMES && rank > 1)) return;
      done.add(lines[0] + at);
      put(names, lines[0], kind, at, radius + 2, rank <= 1);
    });
    const said = new Set([...names.children].map((name) => name.textContent));
    const perDegree = (256 * 2 ** map.getZoom()) / 360;
    for (const [text, point, room] of towns()) {
      const at = map.latLngToContainerPoint(point);
      if (room * perDegree >= TOWN_SPACING && view.contains(at) && !said.has(text)) put(townNames, text, "town", at, 8, false);
    }
  }
  map.on("moveend", draw);
  map.on("zoomstart", clear);
  return draw;
}
