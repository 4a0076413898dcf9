const PAGE = JSON.parse(document.querySelector("script.data").textContent);

function element(parent, tag, text = "", className = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  if (className) child.className = className;
  return child;
}

function button(parent, text, onclick) {
  return Object.assign(element(parent, "button", text), { onclick });
}

function show(value, decimals = 6) {
  return value === null ? "·" : String(Number(value.toFixed(decimals)));
}

const grouped = (number) => number.toLocaleString("en");
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
