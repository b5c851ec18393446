// addStepper lets the user step through a run. It returns a function that goes to the step at which the run opens.
function addStepper(run) {
  const diagram = run.querySelector('.diagram'), steps = [...diagram.querySelectorAll('li')];
  const finding = run.parentElement /* or a property, a clause or a term */, cause = finding.querySelector('.origin')?.dataset;
  const first = diagram.querySelector('.from-start') ? 0 : 1; // the number of the first row
  const opening = Math.max(0, run.dataset.opening - first), causeStep = steps.findIndex(step => step.matches('.cause'));
  const count = make('output', ''), now = make('p', 'now'), scene = make('div', '');
  const back = button('← Back', () => go(beside(-1))), next = button('Next →', () => go(beside(1)));
  const controls = make('div', 'controls', back, next, button('Last', () => go(Infinity)), causeStep < 0 ? '' : button('Cause', () => go(causeStep)), count);
  const panel = make('div', 'panel', controls, now, scene);
  let at = 0;
  function beside(direction) {
    let to = at + direction;
    while (steps[to]?.hidden) to += direction;
    return to;
  }
  // show makes a step the current one, and scrolls only the boxes of the run.
  function show(to) {
    steps[at].removeAttribute('aria-current');
    at = Math.max(0, Math.min(to, steps.length - 1));
    const step = steps[at], spot = step.dataset, isCause = at === causeStep;
    step.hidden = false;
    step.setAttribute('aria-current', 'step');
    back.setAttribute('aria-disabled', at === 0);
    next.setAttribute('aria-disabled', at === steps.length - 1);
    count.textContent = `Step ${at + first} of ${steps.length - 1 + first}`;
    now.replaceChildren(step.querySelector('.says').textContent);
    const remark = isCause && cause ? `Cause: ${cause.message}` : step.querySelector('.transit')?.textContent;
    if (remark) now.append(make('small', '', remark));
    scene.replaceChildren(excerpt(spot, cause, isCause), cellOf(spot),
      glimpse(isCause && cause?.box ? cause : spot, finding, panel.clientWidth), values(steps.slice(0, at + 1)));
    reveal(diagram, step, diagram.querySelector('.lanes')?.offsetHeight);
    const frame = diagram.getBoundingClientRect(), mark = step.querySelector('.arrow i, .says.note, .chips i')?.getBoundingClientRect();
    if (mark) diagram.scrollLeft += shift(mark.left - 8, mark.right + 8, frame.left, frame.left + diagram.clientWidth);
    for (const box of scene.querySelectorAll('.source, .values')) {
      reveal(box, box.querySelector('.lit'));
      if (isCause) reveal(box, box.querySelector('.cause'));
    }
  }
  // go also scrolls the page, if the step or its source is out of view.
  function go(to) {
    show(to);
    bring(diagram, now, controls, scene.querySelector('.excerpt'));
  }
  // In a long run most steps are the process's own. The first, the last and the cause always stay.
  const silent = steps.slice(1, -1).filter(step => !step.querySelector('.arrow, .chips, .tag'));
  if (silent.length > 5 && diagram.querySelector('.arrow')) {
    const only = Object.assign(make('input', ''), {type: 'checkbox'});
    only.addEventListener('change', () => {
      for (const step of silent) step.hidden = only.checked;
      go(steps[at].hidden ? beside(1) : at);
    });
    count.after(make('label', '', only, ' Messages only'));
  }
  steps.forEach((step, i) => step.style.counterSet = `step ${i + first}`);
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
  show(opening);
  return () => go(opening);
}

