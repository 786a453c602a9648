// What lies under the network: the theme, land and town names, and shading.
function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text || "" });
}

// Names only ever enter the page as textContent.
function tooltipOf(lines) {
  const box = element("div", "");
  lines.forEach((line, n) => box.append(element(n ? "div" : "strong", "", line)));
  return box;
}

// The server learns of the theme late, so the frame reads it off the page around it.
function followTheme(map) {
  const apply = () => {
    if (!window.frameElement) return;
    const [red] = getComputedStyle(window.frameElement).color.match(/\d+/);
    map.getContainer().classList.toggle("dark", red > 128);
  };
  apply();
  window.addEventListener("message", () => requestAnimationFrame(apply));
}

function pane(map, name, zIndex) {
  map.createPane(name).style.zIndex = zIndex;
  return name;
}

// Below Leaflet's tile pane (200), so that it shows only where no tile has come.
// Gives a function that lists the towns for the present view.
function drawLand(map, base) {
  const renderer = L.svg({ pane: pane(map, "land", 150), padding: 0.5 });
  const options = { renderer, interactive: false, className: "land", smoothFactor: 0.6 };
  const land = L.polygon([], options).addTo(map);
  land.getElement().id = "land";
  let shown;
  const choose = () => {
    const fitting = base.levels.findIndex(({ box }) => L.latLngBounds(box).contains(map.getBounds()));
    if (base.levels.at(fitting) !== shown) land.setLatLngs((shown = base.levels.at(fitting)).rings);
  };
  map.on("moveend", choose);
  map.attributionControl.addAttribution(element("span", "", base.credit).innerHTML);
  return () => shown?.towns ?? [];
}

function drawShading(map, shading) {
  const renderer = L.svg({ pane: pane(map, "shading", 300), padding: 0.5 });
  let group;
  for (const { ring, colour, lines } of shading.cells) {
    const cell = L.polygon(ring, { renderer, stroke: false, fillColor: colour, fillOpacity: 1 });
    if (lines.length) cell.bindTooltip(() => tooltipOf(lines), { sticky: true, opacity: 1 });
    group = cell.addTo(map).getElement().parentNode;
  }
  const clip = '<clipPath id="coast"><use href="#land" clip-rule="evenodd"/></clipPath>';
  group.insertAdjacentHTML("beforebegin", clip);
  group.setAttribute("clip-path", "url(#coast)");
}

function shadingScale({ title, shades, ends }) {
  const scale = element("span", "entry scale");
  const steps = element("span", "steps");
  for (const shade of shades) steps.appendChild(element("span", "")).style.background = shade;
  scale.append(element("strong", "", title), ends[0], steps, ends[1]);
  return scale;
}
