// A field: its image with a mark on each star, and the curve of the star that is chosen.

// A star has the first of these that fits it. The outlines differ in shape as well as in colour, and have a radius of 1.
const STAR_KINDS = [
  { name: 'absent', words: 'Not measured', key: '✕', colour: '#B2182B', outline: 'M-1 -1L1 1M-1 1L1 -1', fits: star => star.problem },
  { name: 'variable', words: 'Variable', key: '◇', colour: COLOURS.flag, outline: 'M-1.4 0L0 1.4L1.4 0L0 -1.4z', fits: star => star.variable },
  { name: 'steady', words: 'Not variable', key: '○', colour: COLOURS.joint, outline: 'M-1 0a1 1 0 1 0 2 0a1 1 0 1 0 -2 0', fits: () => true },
];
const WARNED_FILL = '#F0E442';

// In the units of the picture, which scales to its column.
const FIELD_SIDE = 600;

/** Grey stars on a white sky, so that marks show on both. The stretch turns over at the faint stars. */
function fieldImage({ width, height, image }) {
  const rates = singlesOf(image), [sky, faint, top] = quantiles(rates, 0.05, 0.5, 0.998), soft = 2 * (faint - sky) || 1;
  const canvas = element('canvas', { width, height }), context = canvas.getContext('2d'), picture = context.createImageData(width, height);
  rates.forEach((rate, i) => {
    const grey = 255 - 170 * Math.min(Math.asinh((rate - sky) / soft) / (Math.asinh((top - sky) / soft) || 1), 1);
    const place = (height - 1 - Math.floor(i / width)) * width + (i % width);
    picture.data.set(Number.isFinite(rate) ? [grey, grey, grey, 255] : [244, 214, 228, 255], 4 * place);
  });
  context.putImageData(picture, 0, 0);
  return { href: canvas.toDataURL(), hasGaps: !rates.every(Number.isFinite) };
}

/** Returns the picture, and a function that draws it with some stars, magnified about the chosen one. */
function fieldMap(field, href, choose) {
  const cell = FIELD_SIDE / Math.max(field.width, field.height), [across, up] = [cell * field.width, cell * field.height];
  const picture = shape('svg', { viewBox: `0 0 ${across} ${up}`, class: 'field-map', role: 'img', 'aria-label': 'The field and its stars' });
  function draw(stars, chosen, zoom) {
    const offset = (centre, length) => Math.min(Math.max(length / 2 - zoom * centre, length * (1 - zoom)), 0);
    const left = offset(cell * (chosen?.x + 0.5 || 0), across), top = offset(up - cell * (chosen?.y + 0.5 || 0), up);
    const at = star => [left + zoom * cell * (star.x + 0.5), top + zoom * (up - cell * (star.y + 0.5))];
    const radius = Math.min(Math.max(0.42 * cell * zoom, 2), 9);
    const marks = shape('g', { 'stroke-width': radius < 4 ? 1 : 1.6 });
    for (const star of stars) {
      const mark = shape('path', {
        d: star.kind.outline, class: star.kind.name, transform: `translate(${at(star)}) scale(${radius})`, stroke: star.kind.colour,
        fill: star.warnings.length ? WARNED_FILL : 'none', 'data-star': star.label,
      }, shape('title', {}, [star.label, `T = ${fixed(star.magnitude, 2)}`, ...new Set(star.warnings.map(warning => warning.code))].join(', ')));
      marks.append(mark);
    }
    const [cx, cy] = chosen ? at(chosen) : [];
    picture.replaceChildren(
      shape('image', { href, x: left, y: top, width: zoom * across, height: zoom * up, preserveAspectRatio: 'none' }), marks,
      ...(chosen ? [shape('circle', { cx, cy, r: 1.5 * radius + 5, class: 'chosen' })] : []));

    // The nearest star is taken, since the marks of a crowded field are small. Clicking again goes through the marks that overlap it.
    picture.onclick = event => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
      const distance = star => Math.hypot(at(star)[0] - x, at(star)[1] - y);
      const near = stars.toSorted((a, b) => distance(a) - distance(b)).filter((star, i) => !i || distance(star) < radius);
      if (near.length) choose(near[(near.indexOf(chosen) + 1) % near.length]);
    };
  }
  return { picture, draw };
}

function previewChart(parent, { time, rowsInPoint }, star) {
  const days = new Float64Array(bytesOf(time).buffer), levels = new Uint16Array(bytesOf(star.levels).buffer);
  const flux = Float64Array.from(levels, level => (level === 0xFFFF ? NaN : star.lowest + level * star.step));
  let zoomed = null;
  const shown = () => flux.filter((_, i) => !zoomed || (days[i] >= zoomed.min && days[i] <= zoomed.max));
  const plot = chart(parent, {
    height: 300,
    axes: () => ({
      x: { ...(zoomed ?? padded(...extent(days), 0.01)), label: 'Time (BJD − 2457000)', isTime: true },
      y: { ...padded(...extent(shown()), 0.06), label: `Corrected flux (e⁻/s)${rowsInPoint > 1 ? `, means of ${rowsInPoint}` : ''}` },
    }),
    draw: (pen, { x, y, width, height }) => pen.markers(
      Array.from(flux, (value, i) => [width * (days[i] - x.min) / (x.max - x.min), height * (y.max - value) / (y.max - y.min)])
        .filter(point => point.every(Number.isFinite)), '●', COLOURS.joint, 1.5),
    zoom: limits => {
      zoomed = limits?.x;
      plot.redraw();
    },
  });
  return plot;
}

function starDetails(star) {
  const links = [[star.page, 'Its page'], [star.file, 'Light curve (FITS)']].filter(([href]) => href).map(([href, words]) => element('a', { href }, words));
  const marks = star.variable ? [element('span', { className: 'mark' }, 'variable')] : [];
  return [
    element('div', { className: 'title' }, element('h2', {}, star.label), ...marks, element('nav', {}, ...links)),
    element('p', { className: 'caption' }, `T = ${fixed(star.magnitude, 2)} · column ${fixed(star.x, 1)}, row ${fixed(star.y, 1)}`),
  ];
}

function starNotes(star) {
  const request = ['For its own page: ', element('code', {}, `jointphot report DIR --target ${star.target.split('/').pop()}`)];
  return [
    ...(star.problem ? [element('p', { className: 'notice' }, star.problem)] : []),
    ...star.warnings.map(({ message, code }) => element('p', { className: 'notice' }, `${message} `, element('code', {}, code))),
    ...(star.problem || star.page ? [] : [element('p', { className: 'caption' }, ...request)]),
  ];
}

function showField({ field, stars }) {
  stars.forEach(star => (star.kind = STAR_KINDS.find(kind => kind.fits(star))));
  const { href, hasGaps } = fieldImage(field), idOf = star => star.target.split('/').pop();
  const filters = {
    all: ['All stars', () => true],
    variable: ['Variable', star => star.variable],
    clean: ['Without warnings', star => !star.problem && !star.warnings.length],
    warned: ['With warnings', star => star.warnings.length],
    absent: ['Not measured', star => star.problem],
  };
  for (const { code } of stars.flatMap(star => star.warnings)) {
    filters[`warning ${code}`] ??= [`Warning: ${code}`, star => star.warnings.some(warning => warning.code === code)];
  }
  const panel = element('div', { id: 'field-star' }), map = fieldMap(field, href, choose);
  let filter = 'all', query = '', zoom = 1, chosen, plot;
  const listed = () => stars.filter(star => filters[filter][1](star) && star.label.toLowerCase().includes(query));

  function choose(star) {
    chosen = star;
    map.draw(listed(), chosen, zoom);
    plot?.remove();
    plot = null;
    if (!star) return panel.replaceChildren(element('p', { className: 'absent' }, 'No star matches.'));
    const holder = element('div');
    panel.replaceChildren(...starDetails(star), holder, ...starNotes(star));
    if (star.levels) plot = previewChart(holder, field, star);
    history.replaceState(null, '', `#${idOf(star)}`);
  }

  const narrow = () => choose(listed().includes(chosen) ? chosen : listed()[0]);
  const step = by => choose(listed().at((listed().indexOf(chosen) + by) % listed().length));
  const search = element('input', { type: 'search', placeholder: 'TIC or Gaia number', ariaLabel: 'Find a star' });
  search.oninput = () => ((query = search.value.trim().toLowerCase()), narrow());
  document.body.classList.add('wide');
  document.getElementById('field-view').append(
    toolbar(
      menu('Show', Object.entries(filters).map(([name, [words, keeps]]) => [name, `${words} (${fixed(stars.filter(keeps).length)})`]),
        name => ((filter = name), narrow())),
      menu('Zoom', [1, 2, 4, 8].map(times => [times, `Zoom ×${times}`]), times => ((zoom = Number(times)), narrow())),
      search,
      element('span', { className: 'buttons' }, button('Brighter', () => step(-1), 'The star before'), button('Fainter', () => step(1), 'The next star'))),
    element('div', { className: 'pair' },
      element('div', {}, map.picture, toolbar(
        ...STAR_KINDS.toReversed().map(kind => legendKey(kind.colour, kind.key, kind.words)), legendKey(WARNED_FILL, '●', 'Has warnings'),
        ...(hasGaps ? [legendKey('#F4D6E4', '■', 'No data')] : []))),
      panel));
  const linked = () => stars.find(star => `#${idOf(star)}` === location.hash);
  addEventListener('hashchange', () => linked() && choose(linked()));
  choose(linked() ?? stars[0]);
}
