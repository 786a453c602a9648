// Draws one GeoJSON collection with its labels and legend. Names only ever enter as textContent.
function drawNetwork(map, data) {
  const element = (tag, className, text) =>
    Object.assign(document.createElement(tag), { className, textContent: text || "" });
  const symbol = (kind, colour) => {
    const node = element("span", "symbol " + kind);
    node.style.setProperty("--colour", colour);
    return node;
  };
  const renderer = data.features.length > 400 ? L.canvas({ tolerance: 4 }) : L.svg();
  const labelled = [];

  const layer = L.geoJSON(data, {
    renderer,
    style: (feature) => feature.properties.style,
    pointToLayer({ properties }, point) {
      if (properties.style) return L.circleMarker(point, { renderer });
      const html = symbol(properties.kind, properties.colour);
      const icon = L.divIcon({ html, className: "", iconSize: [20, 20] });
      return L.marker(point, { icon, keyboard: false });
    },
    onEachFeature({ properties }, drawn) {
      const tooltip = () => {
        const box = element("div", "");
        properties.lines.forEach((line, n) => box.append(element(n ? "div" : "strong", "", line)));
        return box;
      };
      drawn.bindTooltip(tooltip, { sticky: true, opacity: 1 });
      if (properties.rank !== undefined) labelled.push([drawn.getLatLng(), properties]);
    },
  }).addTo(map);

  const legend = L.control({ position: "bottomleft" });
  legend.onAdd = () => {
    const box = element("div", "legend");
    for (const [kind, colour, text] of data.legend) {
      const entry = element("span", "entry");
      entry.append(symbol(kind, colour), text);
      box.append(entry);
    }
    return box;
  };
  legend.addTo(map);
  map.attributionControl.setPrefix(false);
  L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  L.control.zoom({ zoomInTitle: data.zoomIn, zoomOutTitle: data.zoomOut }).addTo(map);
  map.getContainer().classList.toggle("dark", data.dark);
  map.getContainer().setAttribute("aria-label", data.title);
  document.documentElement.lang = data.language;

  if (data.clickable) {
    const icon = L.divIcon({ html: symbol("pin", ""), className: "", iconSize: [20, 20] });
    const pin = L.marker([0, 0], { icon, keyboard: false, interactive: false });
    map.getContainer().style.cursor = "crosshair";
    map.on("click", (event) => pin.setLatLng(event.latlng).addTo(map));
  }

  // The most important names go first, each on a side that is still free.
  labelled.sort((a, b) => a[1].rank - b[1].rank);
  const pane = map.createPane("names");
  function placeLabels() {
    pane.replaceChildren();
    const size = map.getSize();
    const around = (at, r) => L.bounds([at.x - r, at.y - r], [at.x + r, at.y + r]);
    const visible = labelled
      .filter(([point]) => map.getBounds().contains(point))
      .slice(0, 60)
      .map(([point, properties]) => {
        const radius = properties.style ? properties.style.radius : 11;
        return [map.latLngToContainerPoint(point), radius, properties];
      });
    const taken = visible.map(([at, radius]) => around(at, radius - 1));
    for (const [at, radius, properties] of visible) {
      const name = pane.appendChild(element("span", "name " + properties.kind, properties.lines[0]));
      const [w, h, gap] = [name.offsetWidth, name.offsetHeight, radius + 2];
      const sides = [[gap, -h / 2], [-gap - w, -h / 2], [-w / 2, -gap - h], [-w / 2, gap]];
      const box = sides
        .map(([x, y]) => L.bounds([at.x + x, at.y + y], [at.x + x + w, at.y + y + h]))
        .find((b) => b.min.x > 0 && b.max.x < size.x && !taken.some((t) => t.overlaps(b)));
      if (!box) {
        name.remove();
        continue;
      }
      taken.push(box);
      L.DomUtil.setPosition(name, map.containerPointToLayerPoint(box.min));
    }
  }
  map.on("moveend", placeLabels);
  map.on("zoomstart", () => pane.replaceChildren());

  // The frame gets its width after this runs, and again when a phone is turned.
  let fittedWidth = 0;
  new ResizeObserver(() => {
    const width = map.getContainer().clientWidth;
    if (!width || width === fittedWidth) return;
    fittedWidth = width;
    map.invalidateSize({ animate: false });
    if (!data.features.length) return;
    map.fitBounds(layer.getBounds(), {
      paddingTopLeft: [48, 36],
      paddingBottomRight: [36, legend.getContainer().offsetHeight + 48],
      maxZoom: 12,
      animate: false,
    });
    placeLabels();
  }).observe(map.getContainer());
}
