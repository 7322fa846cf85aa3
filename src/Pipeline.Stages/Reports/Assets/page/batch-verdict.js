// The batch's verdict at the top of the index: for each kind of curve, a sentence, a table by magnitude, and the stars that disagree most.

function groupTable(groups) {
  const share = value => `${fixed(100 * value)}%`, ratio = value => (value === undefined ? '–' : fixed(value, 3));
  const columns = [
    ['TESS magnitude', '', group => group.magnitudes],
    ['Stars', '', group => fixed(group.stars)],
    ['Median ratio', 'noise', group => ratio(group.ratio) + (group.error === undefined ? '' : ` ± ${ratio(group.error)}`)],
    ['Ours', 'lower noise', group => share(group.wins)],
    ['Theirs', 'lower noise', group => share(group.losses)],
    ['Median ratio', 'CDPP, 1 h', group => ratio(group.cdppRatio)],
  ];
  const row = (tag, contents) => element('tr', {}, ...columns.map((column, i) => element(tag, { className: i ? '' : 'text' }, ...contents(column))));
  return element('div', { className: 'scroll' }, element('table', { className: 'figures groups' },
    element('thead', {}, row('th', ([label, unit]) => [label, element('small', {}, unit)])),
    element('tbody', {}, ...groups.map(group => row('td', ([, , cell]) => [cell(group)])))));
}

/** One list for each quantity. Only the first starts open, to keep the plot in sight. */
function disagreementLists(disagreements, pickByName) {
  const item = ({ name, ratio }) => element('li', {}, element('b', {}, fixed(ratio, 2)), ' ', Object.assign(button(name, () => pickByName(name)), { className: 'link' }));
  return [...new Set(disagreements.map(star => star.quantity))].map((quantity, i) => element('details', { className: 'disagreements', open: i === 0 },
    element('summary', {}, `Highest and lowest ratios of ${quantity}, ours over theirs`),
    element('ul', {}, ...disagreements.filter(star => star.quantity === quantity).map(item))));
}

function showBatchVerdict(comparisons, pickByName) {
  const parent = document.getElementById('batch-verdict');
  if (!comparisons.length) {
    parent.append(element('p', { className: 'absent' },
      'No target has a target_ppm to compare. It needs three hours of data and a flux well above zero; light curves of the first release must be made again.'));
  }
  for (const { claim, evidence, groups, disagreements } of comparisons) {
    parent.append(
      element('p', { className: 'verdict' }, element('strong', {}, claim), ` ${evidence}`),
      element('div', { className: 'pair' }, groupTable(groups), element('div', {}, ...disagreementLists(disagreements, pickByName))));
  }
}
