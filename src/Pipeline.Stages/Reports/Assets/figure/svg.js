// The main figure as an SVG document for a paper: vector marks, live text and no style sheet.

const SVG_LAYOUT = { width: 900, left: 92, right: 34, top: 56, bottom: 50, gap: 10, heights: [190, 190, 120] };

function svgText(x, y, words, attributes = '') {
  const escaped = words.replace(/[&<>]/g, sign => `&#${sign.charCodeAt(0)};`);
  // Few fonts have the raised minus of e⁻.
  const raised = escaped.replace(/⁻(.*)/, '<tspan dy="-5" font-size="10">−</tspan><tspan dy="5">$1</tspan>');
  return `<text x="${tenths(x)}" y="${tenths(y)}" ${attributes}>${raised}</text>`;
}

function tenths(value) {
  return Math.round(value * 10) / 10;
}

function svgPen(parts, { width, height }) {
  return {
    strokes(strokes, colour, size) {
      const path = [];
      // Some programs draw nothing for a stroke of no length.
      for (let i = 0; i < strokes.length; i += 3) path.push(`M${tenths(strokes[i])} ${tenths(strokes[i + 1])}v${strokes[i + 2] - strokes[i + 1] || '.01'}`);
      if (path.length) parts.push(`<path d="${path.join('')}" fill="none" stroke="${colour}" stroke-width="${size}" stroke-linecap="round"/>`);
    },
    band: (left, right, colour) => parts.push(`<rect x="${tenths(left)}" width="${tenths(right - left)}" height="${height}" fill="${colour}" fill-opacity="0.1"/>`),
    area(corners, colour) {
      const path = corners.map(([x, y]) => `${tenths(Math.min(Math.max(x, 0), width))} ${tenths(Math.min(Math.max(y, 0), height))}`);
      parts.push(`<path d="M${path.join('L')}z" fill="${colour}" fill-opacity="0.45"/>`);
    },
    arrows(columns, up, colour) {
      if (columns.length) parts.push(`<path d="${columns.map(x => (up ? `M${x} 0l3 6h-6z` : `M${x} ${height}l3 -6h-6z`)).join('')}" fill="${colour}"/>`);
    },
    text: (x, y, words) => parts.push(svgText(x, y, words, 'text-anchor="middle" font-size="11" fill="#555"')),
  };
}

function svgAxes(frame, isLast) {
  const xs = xTicks(frame.x, frame.width), ys = frame.y.isEmpty ? [] : yTicks(frame.y, frame.height);
  const marks = [
    ...xs.map(tick => `M${tenths(xPixel(frame, tick.at))} ${frame.height}v5`),
    ...ys.map(tick => `M0 ${tenths(yPixel(frame, tick.at))}h-5`),
  ];
  return [
    `<path d="M0 0H${frame.width}V${frame.height}H0z${marks.join('')}" fill="none" stroke="#222"/>`,
    ...ys.map(tick => svgText(-8, yPixel(frame, tick.at) + 4, tick.text, 'text-anchor="end"')),
    svgText(-frame.height / 2, 18 - SVG_LAYOUT.left, frame.y.label, 'transform="rotate(-90)" text-anchor="middle" font-size="14"'),
    ...(isLast ? xs.map(tick => svgText(xPixel(frame, tick.at), frame.height + 19, tick.text, 'text-anchor="middle"')) : []),
    ...(isLast ? [svgText(frame.width / 2, frame.height + 40, frame.x.label, 'text-anchor="middle" font-size="14"')] : []),
  ];
}

function svgLegend(target) {
  const keys = target.curves.filter(curve => curve.shown).map(curve => [legendText(curve), `h.01" stroke-width="8" stroke-linecap="round" stroke="${curve.colour}`]);
  if (target.slow?.shown) keys.push([SLOW_LEGEND, `m-4 0h8" stroke-width="8" stroke-opacity="0.45" stroke="${COLOURS.slow}`]);
  if (hasFlags(target)) keys.push([FLAG_LEGEND, `m0 -5v10" stroke-width="2" stroke="${COLOURS.flag}`]);
  let x = SVG_LAYOUT.left + 4;
  return keys.map(([words, shape]) => {
    const key = `<path d="M${x} 41${shape}"/>${svgText(x + 9, 45, words)}`;
    x += 7 * words.length + 28;
    return key;
  });
}

/** The figure for a view, with the curves that are shown. */
function figureSvg(target, view) {
  const { width, left, right, bottom, gap, heights } = SVG_LAYOUT;
  const parts = [svgText(left, 22, target.title, 'font-size="15" font-weight="bold"'), ...svgLegend(target)];
  if (view.minutes) parts.push(svgText(width - right, 22, meansText(view.minutes), 'text-anchor="end"'));
  let top = SVG_LAYOUT.top;
  mainPanels(target).forEach((panel, i) => {
    const frame = { x: timeAxis(view), y: panelAxis(target, panel, view), width: width - left - right, height: heights[i] };
    parts.push(`<g transform="translate(${left} ${top})">`);
    drawPanel(svgPen(parts, frame), frame, target, panel, view);
    parts.push(...svgAxes(frame, i === heights.length - 1), '</g>');
    top += frame.height + gap;
  });
  const height = top - gap + bottom;
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#222">
<rect width="${width}" height="${height}" fill="#fff"/>
${parts.join('\n')}
</svg>
`;
}

/** For `jointphot report --svg`. The limits are null for the whole span. */
function figureSvgFromJson(json, min, max) {
  const target = readTarget(JSON.parse(json));
  return figureSvg(target, min === null ? wholeSpan(target) : { min, max });
}
