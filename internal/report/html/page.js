// The page reads well without this script, which adds stepping, zooming and
// filtering. Text from the input is only ever set as text.
'use strict';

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

// boxAt finds the last element of a drawing that starts at or before a place,
// which is the one around it. With no column, it is the first on the line.
function boxAt(process, place) {
  const [line, column] = numbers(place);
  let best = null;
  for (const element of process.querySelectorAll('[data-at]')) {
    const [l, c] = numbers(element.dataset.at);
    if (l === line && column === 0) return numbers(element.dataset.box);
    // A contract file's label has the place of its activity, and yields to it.
    const later = !best || (l - best.l || c - best.c || best.element.matches('.mark')) > 0;
    if ((l - line || c - column) <= 0 && later) best = {l, c, element};
  }
  return best && numbers(best.element.dataset.box);
}

const halo = ([x, y, width, height]) => shape('rect', {class: 'halo', x: x - 4, y: y - 4, width: width + 8, height: height + 8, rx: 8});

// glimpse shows the part of the drawing around a step's activity.
function glimpse(step, room) {
  const process = document.getElementById(step.dataset.file + '-process');
  const box = process && boxAt(process, step.dataset.at);
  if (!box) return '';
  const [x, y, width, height] = box, across = Math.max(room, 300), down = innerWidth > 800 ? 210 : 150;
  const left = width > across ? x - 12 : x + (width - across) / 2;
  const view = shape('svg', {class: 'process glimpse', 'aria-hidden': true, viewBox: `${left} ${y + (height - down) / 2} ${across} ${down}`});
  view.append(shape('use', {href: '#' + process.id}), halo(box));
  return view;
}

function excerpt(step) {
  const file = document.getElementById(step.dataset.file);
  if (!file) return '';
  const [line] = numbers(step.dataset.at);
  const near = [...file.children].filter(row => Math.abs(row.value - line) <= file.dataset.around);
  const indent = Math.min(...near.map(row => row.textContent.search(/\S/)).filter(at => at >= 0));
  const rows = near.map(row => {
    const shown = make('li', row.value === line ? 'lit' : '', row.textContent.slice(indent));
    shown.value = row.value;
    return shown;
  });
  return make('div', '', make('p', 'aside', `${file.dataset.name}, line ${line}`), rows.length ? make('ol', 'source', ...rows) : '');
}

// values lists what holds after some steps, with what the last one changed lit.
function values(steps) {
  const held = new Map();
  let changes = [];
  for (const step of steps) {
    if ('jump' in step.dataset) held.clear();
    changes = JSON.parse(step.dataset.values ?? '[]');
    for (const [name, value] of changes) held.set(name, value);
  }
  const changed = new Set(changes.map(([name]) => name));
  const shown = [...held].filter(([, value]) => value !== '');
  return make('div', 'values', ...shown.map(([name, value]) => make('code', changed.has(name) ? 'lit' : '', `${name} = ${value}`)));
}

// reveal scrolls a box, and not the page, until an element in it can be seen.
function reveal(box, element, margin = 0) {
  if (!element) return;
  const outer = box.getBoundingClientRect(), inner = element.getBoundingClientRect();
  box.scrollTop += Math.min(inner.top - outer.top - margin, Math.max(0, inner.bottom + 24 - outer.bottom));
}

function addStepper(run) {
  const diagram = run.querySelector('.diagram'), steps = [...diagram.querySelectorAll('li')];
  const count = make('output', ''), now = make('p', 'now'), scene = make('div', '');
  const back = button('← Back', () => go(beside(-1))), next = button('Next →', () => go(beside(1)));
  const panel = make('div', 'panel', make('div', 'controls', back, next, button('Last', () => go(Infinity)), count), now, scene);
  let at = 0;
  function beside(direction) {
    let to = at + direction;
    while (steps[to]?.hidden) to += direction;
    return to;
  }
  function go(to) {
    steps[at].removeAttribute('aria-current');
    at = Math.max(0, Math.min(to, steps.length - 1));
    const step = steps[at];
    step.setAttribute('aria-current', 'step');
    back.setAttribute('aria-disabled', at === 0);
    next.setAttribute('aria-disabled', at === steps.length - 1);
    count.textContent = `Step ${at + 1} of ${steps.length}`;
    now.textContent = step.querySelector('.says').textContent;
    scene.replaceChildren(glimpse(step, panel.clientWidth), values(steps.slice(0, at + 1)), excerpt(step));
    reveal(diagram, step, (diagram.querySelector('.lanes')?.offsetHeight ?? 0) + 24);
    for (const box of scene.querySelectorAll('.source, .values')) reveal(box, box.querySelector('.lit'));
  }
  // In a long run most steps are the process's own. The first and the last always stay.
  const silent = steps.slice(1, -1).filter(step => !step.querySelector('.arrow, .chips'));
  if (silent.length > 5 && diagram.querySelector('.arrow')) {
    const only = Object.assign(make('input', ''), {type: 'checkbox'});
    only.addEventListener('change', () => {
      for (const step of silent) step.hidden = only.checked;
      go(steps[at].hidden ? beside(1) : at);
    });
    count.after(make('label', '', only, ' Messages only'));
  }
  steps.forEach((step, i) => step.style.counterSet = `step ${i + 1}`);
  now.setAttribute('aria-live', 'polite');
  diagram.title = 'The arrow keys, Home and End step through the run';
  diagram.after(panel);
  steps.forEach((step, i) => step.addEventListener('click', () => go(i)));
  diagram.parentElement.addEventListener('keydown', event => {
    const to = {ArrowLeft: beside(-1), ArrowUp: beside(-1), ArrowRight: beside(1), ArrowDown: beside(1), Home: 0, End: Infinity}[event.key];
    if (to === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(to);
  });
  go(0);
}

// A drawing starts as wide as the page, unless that makes it too small to read.
function addZoom(drawing) {
  const svg = drawing.firstElementChild, natural = svg.viewBox.baseVal.width;
  const fitting = () => Math.min(1, (drawing.clientWidth - 2) / natural);
  let scale = 1, lit = null;
  function centre(x, y) {
    drawing.scrollTo(x * scale - drawing.clientWidth / 2, y * scale - drawing.clientHeight / 2);
  }
  function zoom(to) {
    const x = (drawing.scrollLeft + drawing.clientWidth / 2) / scale, y = drawing.scrollTop && (drawing.scrollTop + drawing.clientHeight / 2) / scale;
    scale = Math.max(Math.min(fitting(), 0.25), Math.min(to, 2));
    svg.setAttribute('width', natural * scale);
    centre(x, y);
  }
  drawing.before(make('div', 'controls',
    button('Zoom in', () => zoom(scale * 1.3)), button('Zoom out', () => zoom(scale / 1.3)), button('Fit width', () => zoom(fitting()))));
  zoom(Math.max(fitting(), 0.8));
  centre(Number(drawing.dataset.axis), 0);
  for (const link of document.querySelectorAll(`a[href="#${drawing.parentElement.id}"]`)) {
    link.addEventListener('click', () => {
      const box = boxAt(svg, link.dataset.at);
      if (!box) return;
      lit?.remove();
      svg.append(lit = halo(box));
      centre(box[0] + Math.min(box[2], 208) / 2, box[1]);
    });
  }
}

function addFilter(filter) {
  filter.hidden = false;
  filter.addEventListener('input', event => {
    const words = event.target.value.toLowerCase().split(/\s+/);
    for (const row of document.querySelectorAll('#index tbody tr')) {
      row.hidden = !words.every(word => row.textContent.toLowerCase().includes(word));
    }
  });
}

// Parts are set up once they are shown: only then can they be measured, and a
// folder has thousands.
const ready = new WeakSet();
function setUp() {
  const target = document.querySelector('.finding:target details');
  if (target && !ready.has(target)) target.open = true;
  for (const [selector, add] of [['.run[open]', addStepper], ['.drawing', addZoom]]) {
    for (const part of document.querySelectorAll(selector)) {
      if (ready.has(part) || !part.offsetParent) continue;
      ready.add(part);
      add(part);
    }
  }
}

document.querySelectorAll('.filter').forEach(addFilter);
document.addEventListener('toggle', setUp, true);
addEventListener('hashchange', setUp);
addEventListener('load', setUp);
