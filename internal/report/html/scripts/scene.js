// What the panel beside a run shows of a step. A spot is the dataset of a step or a cause:
// the ID of its file, its line, and its box in the drawing.

const halo = ([x, y, width, height]) => shape('rect', {class: 'halo', x: x - 4, y: y - 4, width: width + 8, height: height + 8, rx: 8});

// glimpse shows the part of the drawing around a spot, with the outline of the finding's cause.
function glimpse(spot, finding, room) {
  const process = document.getElementById(spot.file + '-process');
  if (!process || !spot.box) return '';
  const [x, y, width, height] = numbers(spot.box), across = Math.max(room, 300), down = innerWidth > 800 ? 210 : 150;
  const left = width > across ? x - 12 : x + (width - across) / 2, top = height > down ? y - 24 : y + (height - down) / 2;
  const view = shape('svg', {class: 'process glimpse', 'aria-hidden': true, viewBox: `${left} ${top} ${across} ${down}`});
  view.append(shape('use', {href: '#' + process.id}), halo([x, y, width, height]));
  const outline = process.parentElement.getElementById(finding.id + '-cause');
  if (outline) view.append(shape('use', {href: '#' + outline.id}));
  return view;
}

// sourceRows copies the lines around a spot. It lights the step's line, and tags that of the cause.
function sourceRows(spot, around, step, cause) {
  const file = document.getElementById(spot.file);
  const near = [...file.children].filter(row => Math.abs(row.value - spot.line) <= Math.min(around, file.dataset.around));
  const indent = Math.min(...near.map(row => row.textContent.search(/\S/)).filter(at => at >= 0));
  return near.map(row => {
    const isAt = other => other?.file === spot.file && Number(other.line) === row.value;
    const shown = make('li', '', isAt(spot) && spot.quote || row.textContent.slice(indent));
    shown.classList.toggle('lit', isAt(step));
    shown.classList.toggle('cause', isAt(cause));
    shown.value = row.value;
    return shown;
  });
}

// excerpt shows the source of a step. At the step that is the cause, it shows the cause's line too,
// wherever that is. A narrow screen then has room for those two lines only.
function excerpt(step, cause, isCause) {
  const name = spot => `${document.getElementById(spot.file).dataset.name}, line ${spot.line}`;
  const both = isCause && cause?.file && (cause.file !== step.file || cause.line !== step.line);
  if (!step.file) return both ? excerpt(cause, cause, false) : '';
  let rows = sourceRows(step, Infinity, step, cause), title = name(step);
  if (both && (innerWidth <= 800 || innerHeight < 600 || !rows.some(row => row.matches('.cause')))) {
    const spots = cause.file === step.file && Number(cause.line) < Number(step.line) ? [cause, step] : [step, cause];
    rows = spots.flatMap(spot => sourceRows(spot, 0, step, cause));
    if (cause.file !== step.file) title += `; the cause is in ${name(cause)}`;
  }
  return make('div', 'excerpt', make('p', 'aside', title), rows.length ? make('ol', 'source', ...rows) : '');
}

// cellOf shows the cell of a state table that a step takes, with its row and column, as a link to the whole table.
function cellOf(step) {
  const cell = document.getElementById(step.cell);
  if (!cell) return '';
  const table = cell.closest('table'), link = Object.assign(make('a', '', cell.textContent), {href: '#' + cell.id});
  return make('table', 'role',
    make('tr', '', make('th', '', table.dataset.role), make('th', '', table.rows[0].cells[cell.cellIndex].textContent)),
    make('tr', '', make('th', '', cell.parentElement.cells[0].textContent), make('td', cell.className, link)));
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

