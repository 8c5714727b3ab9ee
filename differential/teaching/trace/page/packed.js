// Section 6: the fields of a real bucket, in the order of their positions.
const packedSections = [
  {
    title: "Header",
    about: "The length of the trie, the number of collisions, and whether a key found the bucket " +
      "full and had to go elsewhere.",
    parts: { "trie length": "plain", "collision count": "plain", "spill flag": "plain" },
  },
  {
    title: "Occupied slots",
    about: "One bit for each of 64 slots. The first 6 bits of a fingerprint are its slot.",
    parts: { "occupied slots": "fingerprints" },
  },
  {
    title: "Tags",
    about: "The first 8 bits of the hash of each key in C, so that a query can skip the rest.",
    parts: { tag: "collisions" },
  },
  {
    title: "Trie",
    about: "The reducing function. A 1 starts a slot. A key whose hash first differs from the " +
      "one before it at bit d after the slot has d + 1 zeros and a 1. One more 1 closes the trie.",
    parts: { code: "functions", "closing bit": "plain" },
  },
  {
    title: "Collisions",
    about: "For each key in C, the rest of its hash, then its value.",
    parts: { "collision remainder": "collisions", "collision tail": "collisions", "collision value": "values" },
  },
  {
    title: "Entries",
    about: "From the last key to the first: the t bits of its fingerprint after the slot, then its value.",
    parts: { prefix: "fingerprints", value: "values" },
  },
];

// Numbers read from their highest bit, and the trie and the slots from their lowest.
function fieldContent(field, slot) {
  const lowestFirst = [...field.bits].reverse();
  if (field.name === "code") return [lowestFirst.join("")];
  if (field.name !== "occupied slots") return [field.bits];
  return lowestFirst.map((bit, i) => (i === slot ? element("span", "marked", bit) : bit));
}

function showPacked() {
  const chosen = lesson.packed.keys.find(({ key }) => key === Number(byId("packed-key").value));
  byId("packed-note").replaceChildren(keyName(chosen.key),
    ` has slot ${chosen.slot} and the value ${lesson.keys[chosen.key].value}.`,
    chosen.collided ? " Its fingerprint was taken, so it is in C." : "");
  byId("packed").replaceChildren(...packedSections.flatMap(({ title, about, parts: partOf }) => {
    const fields = lesson.packed.fields.filter((field) => field.name in partOf);
    if (fields.length === 0) return [];
    const codes = fields.map((field) => {
      const code = element("code", partOf[field.name], ...fieldContent(field, chosen.slot));
      code.classList.toggle("marked", field.key === chosen.key);
      code.title = `${field.name}, at bit ${field.position}`;
      return code;
    });
    const bits = fields.reduce((total, field) => total + field.bits.length, 0);
    return [element("dt", "", element("b", "", title), ` (${bits} bits). ${about}`), element("dd", "", ...codes)];
  }));
}

byId("packed-no-tags").hidden = lesson.packed.fields.some(({ name }) => name === "tag");
fillKeyMenu(byId("packed-key"), lesson.packed.keys.map(({ key }) => key).sort((a, b) => a - b));
byId("packed-key").addEventListener("change", showPacked);
showPacked();
