// Charts, drawn by Chart.js. A series is { label, values, colour } with `line` or `limit` if it is no bar.

import { el, folded } from "./dom.js";
import { periodTable } from "./tables.js";
import { quantity } from "./words.js";

export const COLOURS = {
  blue: "#2f6fb0",
  amber: "#e39a1f",
  green: "#2a9474",
  red: "#c43d32",
  purple: "#8a62b3",
  grey: "#8b97a5",
  ink: "#1c2733",
};

/** Chart.js holds on to every chart until it is destroyed, so one lives only while it is in the document. */
class ChartBox extends HTMLElement {
  connectedCallback() {
    this.chart = new Chart(this.firstChild, this.settings());
  }

  disconnectedCallback() {
    this.chart.destroy();
  }
}
customElements.define("chart-box", ChartBox);
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#4d5b6a";
Chart.defaults.borderColor = "#e6eaef";

export function chart(label, labels, series, { unit, stacked = false, everyLabel = false } = {}) {
  const box = el("chart-box", {}, el("canvas", { role: "img", "aria-label": label }));
  box.settings = () => ({
    type: "bar",
    data: { labels: [...labels], datasets: series.map((one) => dataset(one, labels.length)) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      scales: {
        x: {
          stacked,
          grid: { display: false },
          ticks: { autoSkipPadding: 14, maxRotation: everyLabel ? 60 : 0, autoSkip: !everyLabel },
        },
        y: {
          stacked,
          beginAtZero: true,
          title: { display: Boolean(unit), text: unit },
          ticks: { maxTicksLimit: 6 },
        },
      },
      plugins: {
        legend: {
          position: "bottom",
          labels: {
            usePointStyle: true,
            pointStyleWidth: 18,
            boxHeight: 9,
            sort: (a, b) => a.datasetIndex - b.datasetIndex,
          },
        },
        tooltip: { callbacks: { label: (point) => `${point.dataset.label}: ${quantity(point.raw)}` } },
      },
    },
  });
  return box;
}

/** A chart over the periods, with the same figures as a table for those who cannot see it or want them exact. */
export function periodChart(title, periods, series, options) {
  return el(
    "figure",
    {},
    el("figcaption", {}, title),
    chart(title, periods, series, options),
    folded("Figures", () => periodTable(title, periods, series)),
  );
}

function dataset({ label, values, colour, line, limit, dashed }, length) {
  const shared = { label, data: [...values], backgroundColor: colour, borderColor: colour };
  if (!line && !limit) return { ...shared, order: 1, maxBarThickness: 44, pointStyle: "rect" };
  return {
    ...shared,
    type: "line",
    stack: label,
    borderWidth: limit ? 1.5 : 2,
    borderDash: limit || dashed ? [5, 4] : [],
    stepped: limit ? "middle" : false,
    pointStyle: "line",
    pointRadius: length === 1 ? 30 : 0, // one period has no line to draw
    pointHoverRadius: 8,
  };
}
