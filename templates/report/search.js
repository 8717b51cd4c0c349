// "Where does my town go?", and the same answer under the pointer on a map. Text only ever enters the page as text.
(() => {
  "use strict";
  const source = document.getElementById("lookup");
  if (!source) return;
  const MOST_FOUND = 12;
  const MOST_IN_CATCHMENT = 30;
  let regions, stations, journeys, scenarios, states;

  // A blank repeats the value before it.
  function column(text) {
    let last;
    return text.split(" ").map((value) => (last = value || last));
  }

  // On first use, so that a large report opens at once.
  function load() {
    if (regions) return;
    ({ regions, stations, journeys, scenarios, states } = JSON.parse(source.textContent));
    journeys.distance = column(journeys.distance);
    journeys.station = column(journeys.station).map(Number);
    journeys.people = column(journeys.people).map(Number);
    for (const scenario of scenarios) {
      for (const name of ["visited", "unserved"]) scenario[name] = scenario[name] ? column(scenario[name]).map(Number) : [];
    }
    journeys.region = [];
    regions.first = regions.journeys.map((count, region) => {
      for (let n = 0; n < count; n++) journeys.region.push(region);
      return journeys.region.length - count;
    });
  }

{% include "report/names.js" %}
  const whole = (number) => number.toLocaleString("en");
  const people = (number) => `${whole(number)} ${number === 1 ? "person" : "people"}`;
  const label = (places, at) => places.name[at] || places.id[at];
  const uses = (scenario, journey) => parseInt(scenario.uses[journey >> 2], 16) & (8 >> (journey & 3));
  const length = (scenario, journey) => `${journeys.distance[journey]} ${scenario.unit}`;
  const byPeople = (a, b) => journeys.people[b] - journeys.people[a];
  const journeysFrom = (region) => Array.from({ length: regions.journeys[region] }, (_, n) => regions.first[region] + n);
  const peopleOf = (region) => journeysFrom(region).reduce((most, journey) => Math.max(most, journeys.people[journey]), 0);
  const within = (scenario, list) => list.filter((journey) => uses(scenario, journey)).sort(byPeople);
  const atHome = (scenario, region) =>
    [["visited by a mobile team", scenario.visited[region]], ["left out", scenario.unserved[region]]].filter(([, count]) => count);

  function element(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

  function table(headings, rows) {
    const skip = scenarios.length > 1 ? 0 : 1;
    const line = (tag) => (cells) => element("tr", ...cells.slice(skip).map((text) => element(tag, text)));
    const node = element("table", element("thead", line("th")(["Scenario", ...headings])), element("tbody", ...rows.map(line("td"))));
    node.className = `texts-${2 - skip}`;
    return node;
  }

  function regionTable(region) {
    return table(["Goes to", "Journey", "People"], scenarios.flatMap((scenario) => {
      const rows = [
        ...within(scenario, journeysFrom(region)).map((journey) => [
          label(stations, journeys.station[journey]), length(scenario, journey), whole(journeys.people[journey]),
        ]),
        ...atHome(scenario, region).map(([what, count]) => [what[0].toUpperCase() + what.slice(1), "–", whole(count)]),
      ];
      return (rows.length ? rows : [["It sends nobody", "–", "0"]]).map((row, n) => [n ? "" : scenario.name, ...row]);
    }));
  }

  function catchmentTable(station) {
    const arriving = journeys.station.flatMap((to, journey) => (to === station ? [journey] : []));
    const most = scenarios.length > 3 ? 6 : MOST_IN_CATCHMENT;
    return table(["Serves", "Regions", "People"], scenarios.map((scenario) => {
      const own = within(scenario, arriving);
      const names = own.map((journey) => label(regions, journeys.region[journey]));
      const rest = element("details", element("summary", `and ${whole(names.length - most)} more`), names.slice(most).join("; "));
      const served = element("div", names.slice(0, most).join("; ") || "Nobody", ...(names.length > most ? [rest] : []));
      const total = own.reduce((sum, journey) => sum + journeys.people[journey], 0);
      return [scenario.name, served, whole(own.length), whole(total)];
    }));
  }

  function matches(places, typed) {
    places.index ??= searchable(places.name, places.id, places.state.map((state) => states[state]));
    return ranked(places.index, typed).map(({ at, rank }) => ({ places, at, rank, size: places === regions ? peopleOf(at) : -1 }));
  }

  function entry({ places, at, rank }, position, shown) {
    const facts = [places === stations ? "station" : "", states[places.state[at]], places.name[at] && `ID ${places.id[at]}`];
    const node = element("details", element("summary", element("b", label(places, at)), " ", facts.filter(Boolean).join(" · ")));
    const fill = () => node.children.length > 1 || node.append(places === regions ? regionTable(at) : catchmentTable(at));
    node.addEventListener("toggle", fill);
    // A name that merely begins alike is not opened, or it would pass for the answer.
    node.open = position < (scenarios.length > 3 ? 1 : 3) && (rank <= 1 || shown.length === 1);
    if (node.open) fill();
    return node;
  }

  document.getElementById("query").addEventListener("input", ({ target }) => {
    load();
    const typed = plain(target.value);
    const found = typed ? [...matches(regions, typed), ...matches(stations, typed)] : [];
    found.sort((a, b) => a.rank - b.rank || b.size - a.size);
    document.getElementById("found").replaceChildren(...found.slice(0, MOST_FOUND).map(entry));
    let tally = `${whole(found.length)} found${found.length > MOST_FOUND ? `; these are the first ${MOST_FOUND}` : ""}.`;
    if (!found.length) tally = typed ? "No region or open station has that name or ID." : "";
    document.getElementById("tally").textContent = tally;
  });

  function nearest(x, y) {
    let best = -1;
    let least = 30 ** 2;
    regions.x.forEach((at, region) => {
      const away = (at - x) ** 2 + (regions.y[region] - y) ** 2;
      if (at >= 0 && away < least) [best, least] = [region, away];
    });
    return best;
  }

  for (const map of document.querySelectorAll(".map svg")) {
    const tip = element("div");
    const ring = document.createElementNS(map.namespaceURI, "circle");
    tip.className = "tip";
    ring.setAttribute("class", "pointer");
    ring.setAttribute("r", 9);
    const hide = () => [tip, ring].forEach((node) => node.remove());

    function point(event) {
      load();
      const box = map.getBoundingClientRect();
      const [x, y] = [event.clientX - box.left, event.clientY - box.top];
      const region = nearest((x * 1000) / box.width, (y * 1000) / box.width);
      if (region < 0) return hide();
      const scenario = scenarios.find(({ number }) => number === Number(map.dataset.scenario));
      const lines = within(scenario, journeysFrom(region)).map(
        (journey) => `${people(journeys.people[journey])} to ${label(stations, journeys.station[journey])}, ${length(scenario, journey)}`,
      );
      if (lines.length > 4) lines.splice(3, Infinity, `and to ${whole(lines.length - 3)} more stations`);
      lines.push(...atHome(scenario, region).map(([what, count]) => `${people(count)} ${what}`));
      tip.replaceChildren(element("b", label(regions, region)), ...(lines.length ? lines : ["It sends nobody"]).map((line) => element("div", line)));
      tip.style.left = `${Math.max(0, Math.min(x - 110, box.width - 220))}px`;
      tip.style.top = `${box.top - map.parentNode.getBoundingClientRect().top + y + 22}px`;
      ring.setAttribute("cx", regions.x[region]);
      ring.setAttribute("cy", regions.y[region]);
      map.append(ring);
      map.after(tip);
    }

    map.addEventListener("mousemove", point);
    map.addEventListener("mouseleave", hide);
  }
})();
