// addFilter makes the index's filter work. Its settings are kept in the browser's history, since
// a browser that refills a form after Back does not tell the script.
function addFilter(form) {
  const {text, status, rule, project, warned} = form.elements, fields = [text, status, rule, project];
  // "No errors" becomes one word, so that a search for "error" does not find it.
  const normal = words => words.toLowerCase().replace(/\bno errors?\b/g, '∅');
  const rows = [...document.querySelectorAll('.files tbody tr')].map(row => ({
    row,
    rules: [...row.querySelectorAll('code')].map(code => code.textContent),
    words: normal([...[...row.cells].map(cell => cell.textContent), row.dataset.project, ...['errors', 'warnings'].filter(kind => kind in row.dataset)].join(' ')),
  }));
  function apply() {
    const sought = normal(text.value).split(/\s+/), is = (field, value) => !field.value || field.value === value;
    for (const {row, rules, words} of rows) {
      row.hidden = !(is(status, row.dataset.status) && is(project, row.dataset.project) && (!rule.value || rules.includes(rule.value)) &&
        (!warned.checked || 'warnings' in row.dataset) && sought.every(word => words.includes(word)));
    }
    const shown = rows.filter(({row}) => !row.hidden).length;
    form.querySelector('output').textContent = `Showing ${shown.toLocaleString('en')} of ${rows.length.toLocaleString('en')} files`;
    history.replaceState({values: fields.map(field => field.value), warned: warned.checked}, '');
  }
  function fill(state) {
    fields.forEach((field, i) => field.value = state?.values?.[i] ?? '');
    warned.checked = state?.warned ?? false;
    apply();
  }
  form.hidden = false;
  form.addEventListener('input', apply);
  form.addEventListener('submit', event => event.preventDefault());
  form.addEventListener('reset', event => {
    event.preventDefault();
    fill(null);
  });
  for (const head of document.querySelectorAll('.totals tbody th')) {
    const name = head.textContent;
    head.replaceChildren(button(name, () => {
      fill(null);
      form.elements[head.closest('table').dataset.filter].value = name;
      apply();
      form.scrollIntoView();
    }));
  }
  addEventListener('pageshow', () => fill(history.state));
  addEventListener('hashchange', apply);
  fill(history.state);
}

// returnTo puts the index at the row of the file that the user has left.
function returnTo(row) {
  if (row.hidden) document.querySelector('.filter').reset();
  row.scrollIntoView({block: 'center'});
  row.querySelector('a').focus({preventScroll: true});
}

