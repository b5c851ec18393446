// Making elements and scrolling. Text from the input is only ever set as text.

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

function shape(tag, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function button(text, action) {
  const element = make('button', '', text);
  element.addEventListener('click', action);
  return element;
}

const numbers = text => text.split(' ').map(Number);

// shift is the least scrolling that brings a stretch between two limits. If it is too long, its start wins.
const shift = (start, end, min, max) => Math.min(start - min, Math.max(0, end - max));

// reveal scrolls a box, and not the page, until an element in it can be seen below a header.
function reveal(box, element, header = 0) {
  if (!element) return;
  const outer = box.getBoundingClientRect(), inner = element.getBoundingClientRect();
  const margin = Math.max(0, Math.min(24, (box.clientHeight - header - inner.height) / 2));
  const top = outer.top + box.clientTop;
  box.scrollTop += shift(inner.top - margin, inner.bottom + margin, top + header, top + box.clientHeight);
}

// bring scrolls the page as little as it can until some elements are in view, below the link back to the index.
function bring(...elements) {
  const boxes = elements.filter(Boolean).map(element => element.getBoundingClientRect());
  const header = document.querySelector('.many') ? 36 : 8;
  scrollBy(0, shift(Math.min(...boxes.map(box => box.top)), Math.max(...boxes.map(box => box.bottom)), header, innerHeight - 8));
}

