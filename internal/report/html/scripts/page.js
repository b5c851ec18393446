// The page reads well without a script. This one adds stepping, zooming and filtering, and
// follows the address: to the cause of a finding, to a file, or back to the index.

// Parts are set up once they are shown: only then can they be measured, and a
// folder has thousands. A run is kept with its function that goes to the opening step.
const ready = new WeakMap();
function setUp() {
  for (const [selector, add] of [['.run[open]', addStepper], ['.drawing', addZoom]]) {
    for (const part of document.querySelectorAll(selector)) {
      if (!ready.has(part) && part.offsetParent) ready.set(part, add(part));
    }
  }
}

// goToCause shows as much of a finding as fits around its cause: a step of its run, or else
// the cause's line with its part of the drawing.
function goToCause(finding, run = finding.querySelector('.run')) {
  const origin = finding.querySelector('.origin');
  if (run) run.open = true;
  setUp();
  if (origin && !run?.querySelector('.diagram .cause')) {
    if (!origin.querySelector('.glimpse')) origin.append(glimpse(origin.dataset, finding, origin.clientWidth));
    bring(finding);
    bring(origin);
    return;
  }
  bring(finding);
  ready.get(run)?.();
}

let openArticle = null;

// follow shows what the address names. An article that is entered at its top opens at its gravest finding.
function follow(mayScroll) {
  const target = document.getElementById(location.hash.slice(1)), left = openArticle;
  openArticle = document.querySelector('.many') ? target?.closest('article') : document.querySelector('article');
  setUp();
  if (!openArticle) {
    const row = target?.closest('.files tr') ?? (left && document.getElementById(left.id + '-row'));
    if (row) returnTo(row);
    return;
  }
  const entered = openArticle !== left && (!target || target === openArticle);
  const finding = entered ? document.getElementById(openArticle.dataset.opening) : target?.closest('.finding');
  if (finding && mayScroll) goToCause(finding);
}

document.querySelectorAll('.filter').forEach(addFilter);
document.addEventListener('toggle', setUp, true);
document.addEventListener('click', event => {
  // A link to where the address already points changes nothing that would be reported, and a run that the user unfolds may be out of view.
  const link = event.target.closest('a'), run = event.target.closest('.run > summary')?.parentElement;
  if (link?.getAttribute('href') === location.hash) setTimeout(follow, 0, true);
  if (run && !run.open) setTimeout(() => goToCause(run.parentElement, run));
});
addEventListener('hashchange', () => follow(true));
// After Back from another page, the browser restores the user's own position.
addEventListener('load', () => follow(performance.getEntriesByType('navigation')[0]?.type !== 'back_forward'));
