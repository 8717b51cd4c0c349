// "Where does my town go?", and the same answer under the pointer on a map.
(() => {
  "use strict";
  const source = document.getElementById("lookup");
  if (!source) return;
{% include "report/finder.js" %}
  const MOST_IN_CATCHMENT = 30;
  const TEXT = {
    scenario: {{ script_text("Scenario") | tojson }},
    goesTo: {{ script_text("Goes to") | tojson }},
    journey: {{ script_text("Journey") | tojson }},
    people: {{ script_text("People") | tojson }},
    serves: {{ script_text("Serves") | tojson }},
    regions: {{ script_text("Regions") | tojson }},
    nobody: {{ script_text("Nobody") | tojson }},
    sendsNobody: {{ script_text("It sends nobody") | tojson }},
    station: {{ script_text("Station") | tojson }},
    id: {{ script_text("ID {id}") | tojson }},
    length: {{ script_text("{distance} {unit}") | tojson }},
    more: {{ script_n("and {n} more", "and {n} more") | tojson }},
    moreStations: {{ script_n("and to {n} more station", "and to {n} more stations") | tojson }},
    peopleTo: {{ script_n("{n} person to {station}, {journey}", "{n} people to {station}, {journey}") | tojson }},
    catchment: {{ script_text("The regions that this station serves are shown below.") | tojson }},
    nothing: {{ script_text("No region or open station has that name or ID.") | tojson }},
  };
  // Those who make no journey: a table's label, and a line with their number.
  const AT_HOME = {
    visited: [
      {{ script_text("Visited by a mobile team") | tojson }},
      {{ script_n("{n} person visited by a mobile team", "{n} people visited by a mobile team") | tojson }},
    ],
    unserved: [{{ script_text("Left out") | tojson }}, {{ script_n("{n} person left out", "{n} people left out") | tojson }}],
  };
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
      for (const name of Object.keys(AT_HOME)) scenario[name] = scenario[name] ? column(scenario[name]).map(Number) : [];
    }
    journeys.region = [];
    regions.first = regions.journeys.map((count, region) => {
      for (let n = 0; n < count; n++) journeys.region.push(region);
      return journeys.region.length - count;
    });
  }

  const label = (places, at) => places.name[at] || places.id[at];
  const uses = (scenario, journey) => parseInt(scenario.uses[journey >> 2], 16) & (8 >> (journey & 3));
  const length = (scenario, journey) => say(TEXT.length, { distance: journeys.distance[journey], unit: scenario.unit });
  const scenarioNumbered = (wanted) => scenarios.find(({ number }) => number === Number(wanted));
  const byPeople = (a, b) => journeys.people[b] - journeys.people[a];
  const journeysFrom = (region) => Array.from({ length: regions.journeys[region] }, (_, n) => regions.first[region] + n);
  const within = (scenario, list) => list.filter((journey) => uses(scenario, journey)).sort(byPeople);
  const atHome = (scenario, region) =>
    Object.entries(AT_HOME).map(([name, texts]) => [scenario[name][region], ...texts]).filter(([count]) => count);

  // The search numbers the regions first, and the stations after them.
  const numberOf = (places, at) => (places === regions ? at : regions.id.length + at);
  const placeOf = (number) => (number < regions.id.length ? [regions, number] : [stations, number - regions.id.length]);

  // `target` gives the list and the position of the place to show.
  function link(text, target) {
    const node = Object.assign(element("a", text), { href: "#search" });
    node.addEventListener("click", (event) => {
      event.preventDefault();
      location.hash = node.hash; // so that Back returns to the link
      load();
      const [places, at] = target();
      showOnly(numberOf(places, at), label(places, at));
    });
    return node;
  }
  const linkTo = (places, at) => link(label(places, at), () => [places, at]);

  function table(headings, rows) {
    const skip = scenarios.length > 1 ? 0 : 1;
    const line = (tag) => (cells) => element("tr", ...cells.slice(skip).map((text) => element(tag, text)));
    const node = element("table", element("thead", line("th")([TEXT.scenario, ...headings])), element("tbody", ...rows.map(line("td"))));
    node.className = `texts-${2 - skip}`;
    return node;
  }

  function regionTable(region) {
    return table([TEXT.goesTo, TEXT.journey, TEXT.people], scenarios.flatMap((scenario) => {
      const rows = [
        ...within(scenario, journeysFrom(region)).map((journey) => [
          linkTo(stations, journeys.station[journey]), length(scenario, journey), whole(journeys.people[journey]),
        ]),
        ...atHome(scenario, region).map(([count, what]) => [what, "–", whole(count)]),
      ];
      return (rows.length ? rows : [[TEXT.sendsNobody, "–", "0"]]).map((row, n) => [n ? "" : scenario.name, ...row]);
    }));
  }

  function regionLinks(list) {
    const node = element("div");
    list.forEach((journey, n) => node.append(n ? "; " : "", linkTo(regions, journeys.region[journey])));
    return node;
  }

  const journeysTo = (station) => journeys.station.flatMap((to, journey) => (to === station ? [journey] : []));

  function catchmentTable(station) {
    const arriving = journeysTo(station);
    const most = scenarios.length > 3 ? 6 : MOST_IN_CATCHMENT;
    return table([TEXT.serves, TEXT.regions, TEXT.people], scenarios.map((scenario) => {
      const own = within(scenario, arriving);
      const served = own.length ? regionLinks(own.slice(0, most)) : TEXT.nobody;
      if (own.length > most) {
        served.append(element("details", element("summary", sayN(TEXT.more, own.length - most)), regionLinks(own.slice(most))));
      }
      const total = own.reduce((sum, journey) => sum + journeys.people[journey], 0);
      return [scenario.name, served, whole(own.length), whole(total)];
    }));
  }

  function journeyLines(scenario, region) {
    const lines = within(scenario, journeysFrom(region)).map((journey) =>
      sayN(TEXT.peopleTo, journeys.people[journey], { station: label(stations, journeys.station[journey]), journey: length(scenario, journey) }),
    );
    if (lines.length > 4) lines.splice(3, Infinity, sayN(TEXT.moreStations, lines.length - 3));
    lines.push(...atHome(scenario, region).map(([count, , text]) => sayN(text, count)));
    return lines.length ? lines : [TEXT.sendsNobody];
  }

  const whereabouts = (places, at) => [states[places.state[at]], places.near?.[at]].filter(Boolean);

  const showOnly = finder({
    places() {
      load();
      return [regions, stations].flatMap((places) =>
        places.id.map((id, at) => ({
          id,
          name: label(places, at),
          where: whereabouts(places, at).join(" "),
          postcode: places.postcode?.[at] ?? "",
          size: places.people?.[at] ?? -1,
          isStation: places === stations,
        })),
      );
    },
    heading(number) {
      const [places, at] = placeOf(number);
      const facts = [places === stations && TEXT.station, ...whereabouts(places, at), places.name[at] && say(TEXT.id, { id: places.id[at] })];
      return [element("b", label(places, at)), " ", facts.filter(Boolean).join(" · ")];
    },
    body(number) {
      const [places, at] = placeOf(number);
      return [places === regions ? regionTable(at) : catchmentTable(at)];
    },
    spoken(number) {
      const [places, at] = placeOf(number);
      return [label(places, at), ...(places === regions ? journeyLines(scenarios[0], at) : [TEXT.catchment])].join("\n");
    },
    nothing: TEXT.nothing,
  });

  // A table calls a station by its name, its ID, or both. Another scenario may open another station of that name.
  function stationCalled(text, scenario) {
    const called = stations.id.flatMap((id, at) => ([label(stations, at), `${stations.name[at]} (${id})`].includes(text) ? [at] : []));
    return [stations, called.find((at) => within(scenario, journeysTo(at)).length) ?? called[0]];
  }

  for (const list of document.querySelectorAll(".table[id^=scenario-][id$=-stations]")) {
    const [, number] = /^scenario-(\d+)-stations$/.exec(list.id) ?? [];
    for (const cell of number ? list.querySelectorAll("td:first-child") : []) {
      const text = cell.textContent;
      cell.replaceChildren(link(text, () => stationCalled(text, scenarioNumbered(number))));
    }
  }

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
      const lines = journeyLines(scenarioNumbered(map.dataset.scenario), region);
      tip.replaceChildren(element("b", label(regions, region)), ...lines.map((line) => element("div", line)));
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
