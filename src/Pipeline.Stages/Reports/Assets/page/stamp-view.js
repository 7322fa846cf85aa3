// The stamp: data, model and residual, with the aperture, the annulus and the stars.

// Viridis, and ColorBrewer's red-blue through white; colour-blind readers can follow both.
const SEQUENTIAL = [[68, 1, 84], [72, 40, 120], [62, 74, 137], [49, 104, 142], [38, 130, 142], [31, 158, 137], [53, 183, 121], [109, 205, 89], [180, 222, 44], [253, 231, 37]];
const DIVERGING = [[33, 102, 172], [146, 197, 222], [247, 247, 247], [244, 165, 130], [178, 24, 43]];

// In the units of the picture, which scales to its column.
const STAMP = { size: 340, left: 38, top: 10, side: 220, barLeft: 270, barWidth: 12 };

function rampColour(ramp, share) {
  const place = Math.min(Math.max(share, 0), 1) * (ramp.length - 1), low = Math.min(Math.floor(place), ramp.length - 2);
  return `rgb(${ramp[low].map((channel, i) => Math.round(channel + (place - low) * (ramp[low + 1][i] - channel)))})`;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

/** An arcsinh stretch, which shows faint neighbours beside a bright star. A scale maps values to shares of its ramp. */
function brightnessScale(data) {
  const [min, max] = extent(data), soft = (max - min) / 60 || 1, top = Math.asinh((max - min) / soft) || 1;
  const ticks = [0, 0.25, 0.5, 0.75, 1].map(share => min + soft * Math.sinh(share * top));
  return { ramp: SEQUENTIAL, share: value => Math.asinh((value - min) / soft) / top, ticks: ticks.map(at => ({ at, text: significant(at) })) };
}

function residualScale(residual) {
  const reach = Math.max(...extent(residual).map(Math.abs)) || 1;
  return { ramp: DIVERGING, share: value => 0.5 + value / (2 * reach), ticks: linearTicks(-reach, reach, 7) };
}

function showStampView({ stamp }) {
  const data = singlesOf(stamp.data), model = singlesOf(stamp.model), residual = data.map((value, i) => value - model[i]), brightness = brightnessScale(data);
  const masks = { aperture: bytesOf(stamp.aperture), annulus: bytesOf(stamp.annulus) }, parent = document.getElementById('stamp-view');
  const outlines = ink => grid => maskShapes(grid, masks, ink);
  const pictures = [stampPicture('Data', stamp, data, brightness, outlines('#DDD'))];
  if (model.some(Number.isFinite)) {
    pictures.push(
      stampPicture('Model', stamp, model, brightness, outlines('#DDD')),
      stampPicture('Residual (data − model)', stamp, residual, residualScale(residual), outlines('#555')));
  } else {
    pictures.push(element('p', { className: 'absent' }, 'No model was fitted, so there is no residual.'));
  }
  parent.append(
    toolbar(
      legendKey(COLOURS.aperture, '□', 'Aperture'),
      ...(masks.annulus.includes(1) ? [legendKey('#555', '╱', 'Annulus (sky pixels)')] : []),
      ...starKeys(stamp),
      ...(data.every(Number.isFinite) ? [] : [legendKey('#BBB', '■', 'No data')])),
    element('div', { className: 'stamps' }, ...pictures));
}

function starKeys({ stars }) {
  return [
    legendKey('#222', '✚', 'Target'),
    ...(stars.length > 1 ? [legendKey('#222', '○', 'Neighbours, by number')] : []),
    ...(stars.slice(1).some(star => star.variable) ? [legendKey(COLOURS.flag, '◇', 'Variable neighbour')] : []),
  ];
}

/** An image of the stamp with its stars. `overlay` gives the shapes that lie between the two, on a grid. */
function stampPicture(title, stamp, values, scale, overlay) {
  // A margin of a pixel shows neighbours that lie just off the stamp.
  const { width, height } = stamp, margin = stamp.stars.some(star => Math.abs(2 * star.x + 1 - width) > width || Math.abs(2 * star.y + 1 - height) > height) ? 1 : 0;
  const cell = STAMP.side / (Math.max(width, height) + 2 * margin), bottom = STAMP.top + STAMP.side;
  const grid = { width, height, cell, margin, x: column => STAMP.left + (column + margin + 0.5) * cell, y: row => bottom - (row + margin + 0.5) * cell };
  const pixels = shape('g', { 'shape-rendering': 'crispEdges' });
  values.forEach((value, i) => {
    const column = i % width, row = Math.floor(i / width), fill = Number.isFinite(value) ? rampColour(scale.ramp, scale.share(value)) : '#BBB';
    pixels.append(shape('rect', { x: grid.x(column - 0.5), y: grid.y(row + 0.5), width: cell, height: cell, fill }, shape('title', {}, `(${column}, ${row}): ${significant(value, 4)} e⁻/s`)));
  });
  const picture = shape('svg', { viewBox: `0 0 ${STAMP.size} ${bottom + 38}`, role: 'img', 'aria-label': title },
    pixels, shape('g', { 'pointer-events': 'none' }, ...overlay(grid), ...starShapes(grid, stamp.stars)), ...stampAxes(grid), ...colourBar(scale));
  return element('figure', {}, element('figcaption', {}, title), picture);
}

function maskShapes({ width, height, cell, x, y }, { aperture, annulus }, ink) {
  const inside = (column, row) => column >= 0 && column < width && row >= 0 && row < height && aperture[row * width + column];
  let outline = '', hatch = '';
  aperture.forEach((summed, i) => {
    const column = i % width, row = Math.floor(i / width), left = x(column - 0.5), top = y(row + 0.5);
    if (annulus[i]) hatch += `M${left + 0.25 * cell} ${top + 0.75 * cell}l${cell / 2} ${-cell / 2}`;
    if (!summed) return;
    if (!inside(column - 1, row)) outline += `M${left} ${top}v${cell}`;
    if (!inside(column + 1, row)) outline += `M${left + cell} ${top}v${cell}`;
    if (!inside(column, row + 1)) outline += `M${left} ${top}h${cell}`;
    if (!inside(column, row - 1)) outline += `M${left} ${top + cell}h${cell}`;
  });
  return [
    shape('path', { d: hatch, stroke: ink }),
    shape('path', { d: outline, stroke: '#222', 'stroke-width': 3.2, 'stroke-linecap': 'square' }),
    shape('path', { d: outline, stroke: COLOURS.aperture, 'stroke-width': 2, 'stroke-linecap': 'square' }),
  ];
}

// Dark marks in a white halo, to show on any colour.
function starShapes({ width, height, margin, x, y }, stars) {
  const isNear = (place, length) => place >= -0.5 - margin && place <= length - 0.5 + margin;
  return stars.flatMap((star, i) => {
    if (!isNear(star.x, width) || !isNear(star.y, height)) return [];
    const d = `M${x(star.x)} ${y(star.y)}${i ? 'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0' : 'm-5 0h10m-5 -5v10'}`;
    const diamond = { d: `M${x(star.x) - 9} ${y(star.y)}l9 -9l9 9l-9 9z`, fill: 'none' };
    return [
      ...(i && star.variable ? [shape('path', { ...diamond, stroke: '#FFF', 'stroke-width': 3.2 }), shape('path', { ...diamond, stroke: COLOURS.flag, 'stroke-width': 1.8, class: 'variable' })] : []),
      shape('path', { d, fill: 'none', stroke: '#FFF', 'stroke-width': 3.2, 'stroke-linecap': 'square' }),
      shape('path', { d, fill: 'none', stroke: '#111', 'stroke-width': 1.4 }),
      ...(i ? [shape('text', { x: x(star.x) + (star.variable ? 7 : 5), y: y(star.y) - (star.variable ? 5 : 3), class: 'star' }, String(i))] : []),
    ];
  });
}

function stampAxes({ width, height, cell, margin, x, y }) {
  const whole = length => linearTicks(0, length - 1, Math.min(7, length - 1)).filter(tick => Number.isInteger(tick.at)).map(tick => tick.at), bottom = STAMP.top + STAMP.side;
  return [
    shape('path', { d: `M${STAMP.left} ${bottom}h${(width + 2 * margin) * cell}V${y(height + margin - 0.5)}H${STAMP.left}z`, fill: 'none', stroke: '#999', 'stroke-width': 0.6 }),
    ...whole(width).map(column => shape('text', { x: x(column), y: bottom + 14, 'text-anchor': 'middle' }, String(column))),
    ...whole(height).map(row => shape('text', { x: STAMP.left - 5, y: y(row) + 4, 'text-anchor': 'end' }, String(row))),
    shape('text', { x: x((width - 1) / 2), y: bottom + 31, 'text-anchor': 'middle' }, 'Column (pixels)'),
    shape('text', { x: -y((height - 1) / 2), y: 12, transform: 'rotate(-90)', 'text-anchor': 'middle' }, 'Row (pixels)'),
  ];
}

function colourBar({ ramp, share, ticks }) {
  const steps = 55, { top, side, barLeft, barWidth } = STAMP, y = part => top + side * (1 - part);
  return [
    ...Array.from({ length: steps }, (_, i) =>
      shape('rect', { x: barLeft, y: y((i + 1) / steps), width: barWidth, height: side / steps, fill: rampColour(ramp, (i + 0.5) / steps), 'shape-rendering': 'crispEdges' })),
    ...ticks.map(tick => shape('text', { x: barLeft + barWidth + 4, y: y(share(tick.at)) + 4 }, tick.text)),
    shape('text', { x: barLeft, y: top + side + 20 }, 'e⁻/s'),
  ];
}
