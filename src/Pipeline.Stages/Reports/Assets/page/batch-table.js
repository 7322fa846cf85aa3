// The index's table. It holds one page of rows at a time, whatever the size of the batch.

const ROWS_A_PAGE = 100;

function batchColumns(all, state) {
  const noise = role => target => noiseOf(target, role, state.measure);
  // The ratios are the verdict, whichever measure is shown.
  const ratio = role => target => target[role]?.ratio, thousandths = value => fixed(value, 3);
  const hundredths = value => fixed(value, 2);
  const columns = [
    { label: 'Target', value: target => target.name, text: true, always: true },
    { label: 'Status', value: target => target.status, text: true, always: true },
    { label: 'TIC', value: target => Number(target.tic), format: String },
    { label: 'Sector', value: target => target.sector, format: String },
    { label: 'T', unit: 'from flux', value: target => target.magnitude, format: hundredths },
    { label: 'Ours', unit: 'ppm', value: noise('joint') },
    { label: 'Aperture', unit: 'ppm', value: noise('aperture') },
    { label: 'Reference', unit: 'ppm', value: noise('reference') },
    { label: 'Floor', unit: 'ppm', value: noise('floor') },
    { label: 'Noise', unit: '÷ aperture', value: ratio('aperture'), format: thousandths },
    { label: 'Noise', unit: '÷ reference', value: ratio('reference'), format: thousandths },
    { label: 'Depth', unit: '÷ reference', value: target => target.depthRatio, format: hundredths },
    { label: 'Flux', unit: '÷ reference', value: target => target.fluxRatio, format: hundredths },
    { label: 'Crowding', value: target => target.crowding, format: hundredths },
    { label: 'Notes', value: target => target.problem ?? target.notes, text: true, always: true },
  ];
  return columns.filter(column => column.always || all.some(target => Number.isFinite(column.value(target))));
}

/** Sorted by a column, with the empty cells last in either direction. */
function sortedBy(targets, column, direction) {
  const compare = column.text ? new Intl.Collator('en', { numeric: true }).compare : (a, b) => a - b;
  const keyed = targets.map(target => [column.value(target), target]), isFilled = ([key]) => (column.text ? key !== undefined : Number.isFinite(key));
  return [...keyed.filter(isFilled).sort(([a], [b]) => direction * compare(a, b)), ...keyed.filter(pair => !isFilled(pair))].map(([, target]) => target);
}

function pageCommand(target) {
  return `jointphot report . --target=${/^[\w.+/-]+$/.test(target.name) ? target.name : `'${target.name.replaceAll("'", "'\\''")}'`}`;
}

function targetRow(target, columns, isHuge) {
  const cells = columns.map(({ value, text, format = significant }) => {
    const cell = value(target);
    return element('td', { className: text ? 'text' : '' }, text ? cell ?? '' : Number.isFinite(cell) ? format(cell) : '–');
  });
  if (target.page) {
    cells[0].replaceChildren(element('a', { href: target.page }, target.name));
  } else if (target.status === 'ok') {
    const how = element('small', {}, 'It has no page yet. In this folder, run ', element('code', {}, pageCommand(target) + (isHuge ? ' --html page.html' : '')));
    cells[0].replaceChildren(element('details', {}, element('summary', {}, target.name), how));
  }
  if (target.variation) {
    cells.at(-1).replaceChildren(element('details', {}, element('summary', {}, target.notes ?? 'signal'), element('small', {}, target.variation)));
  }
  if (target.problem) {
    // It has no figures, so the reason takes their room.
    cells.at(-1).colSpan = cells.length - 2;
    cells.splice(2, cells.length - 3);
  }
  return element('tr', { className: target.status }, ...cells);
}

function countsText(all, counts) {
  const countOf = status => counts.find(one => one.status === status)?.count ?? 0, total = counts.reduce((sum, one) => sum + one.count, 0);
  const parts = ['ok', 'failed', 'damaged', 'pending'].filter(countOf).map(status => `${fixed(countOf(status))} ${status}`);
  const unpaged = countOf('ok') - all.filter(target => target.page).length;
  return `${fixed(total)} ${total === 1 ? 'target' : 'targets'}: ${parts.join(', ') || 'none'}.`
    + (total > all.length ? ` The comparison is of them all; the plot and the table show ${fixed(all.length)}. Search for a TIC number to find any other.` : '')
    + (unpaged ? ` Without a page yet: ${fixed(unpaged)}. Click a name for the command that makes one.` : '');
}

/** Finds the targets of a TIC number in the parts of a very large batch. It gives none until their part is loaded, and then calls `onLoad`. */
function ticLookup(folder, onLoad) {
  const asked = new Set(), byTic = new Map();
  window.receiveTargets = targets => {
    for (const target of targets) (byTic.get(target.tic) ?? byTic.set(target.tic, []).get(target.tic)).push(target);
    onLoad();
  };
  return words => {
    const tic = words.match(/(?:^|tic ?)0*(\d+)(?:$|_)/i)?.[1], part = tic?.padStart(2, '0').slice(-2);
    if (folder && tic && !asked.has(part)) {
      asked.add(part);
      document.head.append(element('script', { src: `${folder}${part}.js` }));
    }
    return byTic.get(tic) ?? [];
  };
}

function showBatch({ targets: all, counts, parts, comparisons }) {
  const available = Object.entries(MEASURES).filter(([measure]) => all.some(target => noiseOf(target, 'joint', measure)));
  const state = { measure: available[0]?.[0] ?? 'target', status: '', sort: null, direction: 1, page: 0 };
  const haystacks = new Map(all.map(target => [target, [
    target.name, target.tic && `tic ${target.tic} tic${target.tic}`, target.status, target.notes, target.problem,
  ].join(' ').toLowerCase()]));
  const search = element('input', { type: 'search', name: 'search', ariaLabel: 'search', placeholder: 'Search names, TIC numbers and notes', oninput: filter });
  const table = element('table', { className: 'figures targets' }), position = element('span', { id: 'position' });
  const previous = button('←', () => turnTo(state.page - 1), 'Previous rows'), next = button('→', () => turnTo(state.page + 1), 'Next rows');
  const change = name => value => {
    state[name] = value;
    filter();
  };
  const measures = menu('measure', available.length ? available : Object.entries(MEASURES), change('measure'));
  const statuses = menu('status', [['', 'Any status'], ...[...new Set(all.map(target => target.status))].map(status => [status, status])], change('status'));
  // Until the reader sorts, the targets that need attention come first.
  const attentionFirst = all.toSorted((a, b) => Number(b.status === 'failed') - Number(a.status === 'failed'));
  const lookUp = ticLookup(parts, filter);
  let matching, rows, columns;
  document.body.classList.add('wide');
  showBatchVerdict(comparisons, name => pick(all.find(target => target.name === name) ?? { name }));
  const showPlot = batchPlot(document.getElementById('batch-plot'), all, pick);
  measures.value = state.measure;
  document.querySelector('#batch-plot .toolbar').append(measures);
  document.getElementById('counts').append(countsText(all, counts));
  document.getElementById('batch-table').append(
    toolbar(search, statuses, element('span', { className: 'buttons' }, previous, next), position), element('div', { className: 'scroll' }, table));
  filter();

  function pick(target) {
    if (target.page) return location.assign(target.page);
    search.value = target.name;
    filter();
    table.querySelector('details')?.setAttribute('open', '');
    search.scrollIntoView();
  }

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const exact = lookUp(search.value.trim()), exactNames = new Set(exact.map(target => target.name));
    matching = [...exact, ...attentionFirst.filter(target => !exactNames.has(target.name) && words.every(word => haystacks.get(target).includes(word)))]
      .filter(target => !state.status || target.status === state.status);
    columns = batchColumns(all, state);
    showPlot(matching, state.measure);
    sort();
  }

  function sort() {
    const column = columns.find(one => keyOf(one) === state.sort);
    rows = column ? sortedBy(matching, column, state.direction) : matching;
    turnTo(0);
  }

  function keyOf(column) {
    return `${column.label} ${column.unit ?? ''}`.trim();
  }

  function heading(column) {
    const isSorted = state.sort === keyOf(column), words = button(column.label, () => {
      [state.sort, state.direction] = [keyOf(column), isSorted ? -state.direction : 1];
      sort();
      table.querySelector('[aria-sort] button').focus({ preventScroll: true });
    }, `Sort by ${keyOf(column)}`);
    const ariaSort = isSorted ? (state.direction > 0 ? 'ascending' : 'descending') : null;
    return element('th', { className: column.text ? 'text' : '', ariaSort }, words, element('small', {}, column.unit ?? ''));
  }

  function turnTo(page) {
    const first = page * ROWS_A_PAGE, shown = rows.slice(first, first + ROWS_A_PAGE);
    state.page = page;
    [previous.disabled, next.disabled] = [page === 0, first + ROWS_A_PAGE >= rows.length];
    position.textContent = rows.length ? `${fixed(first + 1)} to ${fixed(first + shown.length)} of ${fixed(rows.length)}` : 'No target matches';
    table.replaceChildren(element('thead', {}, element('tr', {}, ...columns.map(heading))), element('tbody', {}, ...shown.map(target => targetRow(target, columns, Boolean(parts)))));
  }
}
