// Keeps the work in each box, in the browser's storage. book/working.md gives the record's fields.
(() => {
  "use strict";
  const PREFIX = "wtalib-box-1:"; // with the version of the record
  const EARLIER = 10; // texts that are kept behind the present one
  const unstored = new Map(); // what the storage refused, which lasts as long as the page
  const listeners = [];

  const isText = (value) => typeof value === "string";
  const isRecord = (record) =>
    [record?.code, record?.starter, record?.changed].every(isText) &&
    !Number.isNaN(Date.parse(record.changed)) &&
    typeof record.solved === "boolean" &&
    Array.isArray(record.earlier) &&
    record.earlier.every(isText);

  function get(key) {
    if (unstored.has(key)) return unstored.get(key);
    try {
      const record = JSON.parse(localStorage.getItem(PREFIX + key));
      return isRecord(record) ? record : null;
    } catch {
      return null;
    }
  }

  // Says whether the record will outlast the page.
  function set(key, { code, starter, solved, changed, earlier }) {
    const distinct = earlier.filter((text, at) => earlier.lastIndexOf(text) === at);
    earlier = distinct.filter((text) => text !== code && text !== starter).slice(-EARLIER);
    const record = { code, starter, solved, changed, earlier };
    try {
      localStorage.setItem(PREFIX + key, JSON.stringify(record));
      unstored.delete(key);
      return true;
    } catch {
      unstored.set(key, record);
      return false;
    }
  }

  function storedKeys() {
    try {
      const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
      return names.map((name) => name.slice(PREFIX.length));
    } catch {
      return [];
    }
  }

  function all() {
    const keys = [...new Set([...storedKeys(), ...unstored.keys()])].sort();
    return keys.map((key) => [key, get(key)]).filter(([, record]) => record);
  }

  function forget() {
    for (const key of storedKeys()) localStorage.removeItem(PREFIX + key);
    unstored.clear();
  }

  // Work changes behind a page's back: in another tab, or while the page waits for Back.
  const announce = () => listeners.forEach((listener) => listener());
  for (const event of ["storage", "pageshow", "focus"]) addEventListener(event, announce);

  const watch = (listener) => listeners.push(listener);
  const lasts = (key) => !unstored.has(key);
  window.wtalibBoxes = { kept: { get, set, all, forget, isRecord, lasts, watch, announce } };
})();
