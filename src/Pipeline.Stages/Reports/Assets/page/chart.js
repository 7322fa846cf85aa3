// A plot on the page. uPlot lays it out, draws its axes and follows the mouse; the marks are drawn through a pen.

const FONT = 'system-ui, "Segoe UI", Helvetica, Arial, sans-serif';

// Room for a tick such as 1,234,567.
const Y_AXIS_PIXELS = 70;

/** The pen of panels.js for a canvas, with lines and markers besides. */
function canvasPen(context, height) {
  const paint = (colour, opacity, trace) => {
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, globalAlpha: opacity, lineCap: 'butt', lineJoin: 'round' });
    context.beginPath();
    trace();
  };
  const polygon = (...corners) => {
    corners.forEach(([x, y], i) => (i ? context.lineTo(x, y) : context.moveTo(x, y)));
    context.closePath();
  };
  return {
    strokes: (strokes, colour, size, opacity = 1) => paint(colour, opacity, () => {
      // Rectangles are many times quicker than round marks, and at the smallest size they look the same.
      for (let i = 0; i < strokes.length; i += 3) {
        const x = strokes[i] - size / 2, y = strokes[i + 1] - size / 2, length = strokes[i + 2] - strokes[i + 1] + size;
        if (size < 3) context.fillRect(x, y, size, length);
        else {
          context.beginPath();
          context.roundRect(x, y, size, length, size / 2);
          context.fill();
        }
      }
    }),
    band: (left, right, colour) => paint(colour, 0.1, () => context.fillRect(left, 0, right - left, height)),
    area: (corners, colour) => paint(colour, 0.45, () => {
      polygon(...corners);
      context.fill();
    }),
    arrows: (columns, up, colour) => paint(colour, 1, () => {
      const [tip, base] = up ? [0, 6] : [height, height - 6];
      columns.forEach(x => polygon([x, tip], [x + 3, base], [x - 3, base]));
      context.fill();
    }),
    text: (x, y, words) => paint('#555', 1, () => {
      Object.assign(context, { font: `11px ${FONT}`, textAlign: 'center', textBaseline: 'alphabetic' });
      context.fillText(words, x, y);
    }),
    line: (points, colour, dashes = []) => paint(colour, 1, () => {
      context.lineWidth = 1.6;
      context.setLineDash(dashes);
      points.forEach(([x, y]) => context.lineTo(x, y));
      context.stroke();
    }),
    markers: (points, shape, colour, radius, opacity = 1) => paint(colour, opacity, () => {
      for (const [x, y] of points) {
        context.beginPath();
        if (shape === '●') context.arc(x, y, radius, 0, 2 * Math.PI);
        else if (shape === '■') context.rect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
        else polygon([x, y - 1.2 * radius], [x + 1.1 * radius, y + 0.8 * radius], [x - 1.1 * radius, y + 0.8 * radius]);
        context.fill();
      }
    }),
  };
}

const SHAPES = { joint: '●', aperture: '■', reference: '▲', other: '▲' };

function chartAxis(axisOf, ticksOf, pixelsOf, size, labelled) {
  const ticks = plot => (axisOf().isEmpty ? [] : ticksOf(axisOf(), pixelsOf(plot)));
  return {
    size,
    stroke: '#222',
    font: `12px ${FONT}`,
    labelFont: `13px ${FONT}`,
    label: labelled ? () => axisOf().label : undefined,
    labelSize: 20,
    gap: 3,
    grid: { stroke: '#ECECEC', width: 1 },
    ticks: { stroke: '#222', width: 1, size: 5 },
    splits: plot => ticks(plot).map(tick => tick.at),
    values: plot => ticks(plot).map(tick => (labelled ? tick.text : '')),
  };
}

/**
 * Adds a plot to an element, and returns { redraw, remove }.
 * @param spec.height The plotting area's height in pixels.
 * @param spec.axes Gives { x, y } before each drawing.
 * @param spec.draw Is given a pen and the frame.
 * @param spec.bare Leaves out the x axis's text, for a panel that has another below it.
 * @param spec.zoom Is given the dragged { x, y } limits, or null on a double click. With spec.box, y can be dragged too.
 * @param spec.hover Is given the frame and the mouse's pixel, or null when it leaves.
 * @param spec.group Plots of one group share their cursor.
 */
function chart(parent, spec) {
  const holder = element('div', { className: 'chart', role: 'img' });
  parent.append(holder);
  let axes = spec.axes();
  const frameOf = plot => ({ ...axes, width: plot.bbox.width / uPlot.pxRatio, height: plot.bbox.height / uPlot.pxRatio });
  const size = () => ({ width: Math.max(holder.clientWidth, 240), height: spec.height + (spec.bare ? 12 : 52) });
  // uPlot is given no data of its own: the limits come from spec.axes and the marks from spec.draw.
  const nothing = [[0, 1], [null, null]];
  const plot = new uPlot({
    ...size(),
    padding: [6, 22, 0, 0],
    legend: { show: false },
    series: [{}, { paths: () => null, points: { show: false } }],
    scales: { x: { time: false, range: () => [axes.x.min, axes.x.max] }, y: { range: () => [axes.y.min, axes.y.max] } },
    axes: [
      chartAxis(() => axes.x, xTicks, plot => plot.width - Y_AXIS_PIXELS - 42, spec.bare ? 6 : 26, !spec.bare),
      chartAxis(() => axes.y, yTicks, () => spec.height, Y_AXIS_PIXELS, true),
    ],
    cursor: {
      y: false,
      x: Boolean(spec.group),
      points: { show: false },
      drag: { x: Boolean(spec.zoom), y: Boolean(spec.box), setScale: false, dist: 4 },
      sync: spec.group ? { key: spec.group, filters: { pub: type => type === 'mousemove' || type === 'mouseleave' } } : {},
    },
    hooks: { draw: [draw], setSelect: [select] },
  }, nothing, holder);
  plot.over.addEventListener('dblclick', () => spec.zoom?.(null));
  plot.over.addEventListener('mousemove', event => spec.hover?.(frameOf(plot), [event.offsetX, event.offsetY]));
  plot.over.addEventListener('mouseleave', () => spec.hover?.(frameOf(plot), null));
  const watcher = new ResizeObserver(() => size().width !== plot.width && plot.setSize(size()));
  watcher.observe(holder);

  function draw(plot) {
    const { ctx: context, bbox } = plot, frame = frameOf(plot);
    holder.ariaLabel = `${axes.y.label} against ${axes.x.label}`;
    context.save();
    context.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
    Object.assign(context, { strokeStyle: '#222', lineWidth: 1 });
    context.setLineDash([]);
    context.strokeRect(-0.5, -0.5, frame.width + 1, frame.height + 1);
    context.beginPath();
    context.rect(0, 0, frame.width, frame.height);
    context.clip();
    spec.draw(canvasPen(context, frame.height), frame);
    context.restore();
  }

  function select(plot) {
    const { left, top, width, height } = plot.select;
    if (width < 4 || height < 4) return;
    spec.zoom({
      x: { min: plot.posToVal(left, 'x'), max: plot.posToVal(left + width, 'x') },
      y: { min: plot.posToVal(top + height, 'y'), max: plot.posToVal(top, 'y') },
    });
  }

  return {
    redraw() {
      axes = spec.axes();
      plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
      plot.setData(nothing);
    },
    remove() {
      watcher.disconnect();
      plot.destroy();
      holder.remove();
    },
  };
}
