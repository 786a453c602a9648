// Draws one GeoJSON collection with its labels and legend.
// Where marks coincide, the one that matters more lies on top.
const STACKING = { start: -1000, closed: 0, plant: 1000, open: 2000, stop: 1500, number: 1500, choice: 3000, doubt: 4000, site: 4000 };
const SHORTEST_ARROWED = 36; // pixels

function symbol(kind, colour, text) {
  const node = element("span", "symbol " + kind, text);
  if (colour) node.style.setProperty("--colour", colour);
  return node;
}

function symbolMarker(point, html, options) {
  const icon = L.divIcon({ html, className: "", iconSize: [20, 20] });
  return L.marker(point, { icon, keyboard: false, ...options });
}

// Which way a round is driven, shown on each stretch that is long enough on the screen.
function keepArrows(map, rounds) {
  const arrows = L.layerGroup().addTo(map);
  const where = pane(map, "arrows", 450);
  map.on("moveend", () => {
    arrows.clearLayers();
    for (const round of rounds) {
      const points = round.getLatLngs().map((point) => map.latLngToLayerPoint(point));
      points.slice(1).forEach((to, n) => {
        const step = to.subtract(points[n]);
        if (to.distanceTo(points[n]) < SHORTEST_ARROWED) return;
        const arrow = symbol("arrow", round.options.color);
        arrow.style.rotate = Math.atan2(step.y, step.x) + "rad";
        const point = map.layerPointToLatLng(points[n].add(step.multiplyBy(0.6)));
        symbolMarker(point, arrow, { pane: where, interactive: false }).addTo(arrows);
      });
    }
  });
}

function drawLegend(map, data) {
  const legend = L.control({ position: "bottomleft" });
  legend.onAdd = () => {
    const box = element("div", "legend");
    if (data.shading) box.append(shadingScale(data.shading));
    for (const [kind, text] of data.legend) box.appendChild(element("span", "entry")).append(symbol(kind), text);
    return box;
  };
  return legend.addTo(map).getContainer();
}

function drawNetwork(map, data) {
  followTheme(map);
  const towns = drawLand(map, data.base);
  if (data.shading) drawShading(map, data.shading);
  const renderer = data.features.length > 400 && !data.shading ? L.canvas({ tolerance: 4 }) : L.svg();
  const [places, rounds] = [[], []];

  const layer = L.geoJSON(data, {
    renderer,
    style: (feature) => feature.properties.style,
    pointToLayer({ properties: { style, kind, colour, text } }, point) {
      if (style) return L.circleMarker(point, { renderer });
      return symbolMarker(point, symbol(kind, colour, text), { zIndexOffset: STACKING[kind] ?? 0 });
    },
    onEachFeature({ properties }, drawn) {
      drawn.bindTooltip(() => tooltipOf(properties.lines), { sticky: true, opacity: 1 });
      if (properties.arrows) rounds.push(drawn);
      if (properties.rank !== undefined) {
        places.push({ ...properties, point: drawn.getLatLng(), radius: properties.style?.radius ?? 11 });
      } else {
        drawn.on("mouseover", () => drawn.setStyle({ weight: properties.style.weight + 3, opacity: 1 }));
        drawn.on("mouseout", () => drawn.setStyle(properties.style));
      }
    },
  }).addTo(map);

  const legend = drawLegend(map, data);
  map.attributionControl.setPrefix(false);
  // Tiles are credited once one has come.
  map.attributionControl.removeAttribution(" ");
  map.eachLayer((tiles) => tiles.once("tileload", () => map.attributionControl.addAttribution(data.tilesCredit)));
  L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  L.control.zoom({ zoomInTitle: data.zoomIn, zoomOutTitle: data.zoomOut }).addTo(map);
  map.getContainer().setAttribute("aria-label", data.title);
  document.documentElement.lang = data.language;
  keepArrows(map, rounds);
  const drawLabels = keepLabels(map, places, towns, legend);

  if (data.clickable) {
    const pin = symbolMarker([0, 0], symbol("pin"), { interactive: false, zIndexOffset: 5000 });
    map.getContainer().style.cursor = "crosshair";
    map.on("click", (event) => pin.setLatLng(event.latlng).addTo(map));
  }

  // The frame gets its width after this runs, and again when a phone is turned.
  const focus = places.filter((place) => place.focus).map((place) => place.point);
  let fittedWidth = 0;
  new ResizeObserver(() => {
    const width = map.getContainer().clientWidth;
    if (!width || width === fittedWidth) return;
    fittedWidth = width;
    map.invalidateSize({ animate: false });
    const credits = map.attributionControl.getContainer().offsetHeight;
    legend.style.marginBottom = credits + 4 + "px";
    map.fitBounds(focus.length ? focus : places.length ? layer.getBounds() : data.home, {
      paddingTopLeft: [Math.min(48, width / 10), 36],
      paddingBottomRight: [Math.min(36, width / 14), legend.offsetHeight + credits + 28],
      maxZoom: 12,
      animate: false,
    });
    drawLabels();
  }).observe(map.getContainer());
}
