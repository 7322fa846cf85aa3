// The panels against time: the main figure with its controls, and the neighbours' curves. They all share one view.

const NEIGHBOURS_AT_FIRST = 4;
const MEAN_MINUTES = [2, 10, 30, 60, 180];

// The narrowest view, in days.
const LEAST_SPAN = 1e-4;

function showTimeView(target) {
  const home = wholeSpan(target), view = { ...home, clip: false, minutes: 0 };
  const from = numberInput('from', typed), to = numberInput('to', typed), readout = element('output');
  const parent = document.getElementById('time-view'), panels = mainPanels(target);
  parent.append(legend(), controls());
  const main = panels.map((panel, i) => addPanel(parent, panel, [190, 190, 110][i], i < panels.length - 1));
  parent.append(readout);
  let neighbours = [];
  if (target.neighbours.length) showNeighbours(document.getElementById('neighbour-view'));
  showLimits();
  for (const link of document.querySelectorAll('button[data-start]')) {
    link.onclick = () => {
      zoom(padded(Number(link.dataset.start), Number(link.dataset.end), 0.02));
      parent.scrollIntoView();
    };
  }

  function addPanel(holder, panel, height, bare) {
    return chart(holder, {
      height,
      bare,
      group: 'time',
      axes: () => ({ x: timeAxis(view), y: panelAxis(target, panel, view) }),
      draw: (pen, frame) => drawPanel(pen, frame, target, panel, view),
      zoom: limits => zoom(limits?.x ?? home),
      hover: (frame, pixel) => (readout.value = pixel ? describe(panel, view.min + (pixel[0] / frame.width) * (view.max - view.min)) : ''),
    });
  }

  function describe(panel, day) {
    const nearest = ({ time }) => {
      const next = Math.min(firstFrom(time, day), time.length - 1);
      return next > 0 && day - time[next - 1] < time[next] - day ? next - 1 : next;
    };
    const lines = linesInView(target, panel, view).filter(line => line.time.length).reverse();
    const values = lines.map(line => `${line.curve.label} ${significant(line.values[nearest(line)] * line.scale, 6)}`);
    return lines.length ? [`Time ${lines[0].time[nearest(lines[0])].toFixed(5)}`, ...values].join(' · ') : '';
  }

  function zoom({ min, max }) {
    if (max - min >= LEAST_SPAN) Object.assign(view, { min, max });
    showLimits();
    redraw();
  }

  function redraw() {
    [...main, ...neighbours].forEach(panel => panel.redraw());
  }

  function showLimits() {
    const decimals = Math.max(2, 3 - Math.floor(Math.log10(view.max - view.min)));
    [from.value, to.value] = [view.min.toFixed(decimals), view.max.toFixed(decimals)];
  }

  // A start typed beyond the end, or the reverse, moves the view there and keeps its span.
  function typed(event) {
    const [min, max, span] = [from.valueAsNumber, to.valueAsNumber, view.max - view.min];
    zoom(min < max ? { min, max } : event.target === from ? { min, max: min + span } : { min: max - span, max });
  }

  /** Moves the two ends by shares of the span. */
  function move(start, end) {
    const span = view.max - view.min;
    zoom(span * (1 + end - start) > home.max - home.min ? home : { min: view.min + start * span, max: view.max + end * span });
  }

  function legend() {
    const toggle = curve => checked => {
      curve.shown = checked;
      redraw();
    };
    return toolbar(
      ...target.curves.map(curve => checkbox(curve.shown, toggle(curve), swatch(curve.colour), legendText(curve))),
      ...(target.slow ? [checkbox(true, toggle(target.slow), swatch(COLOURS.slow, '▬'), `${SLOW_LEGEND} of the correction (±1σ)`)] : []),
      ...(hasFlags(target) ? [legendKey(COLOURS.flag, '❙', FLAG_LEGEND)] : []));
  }

  function controls() {
    const change = changes => {
      Object.assign(view, changes);
      redraw();
    };
    const lengths = MEAN_MINUTES.filter(minutes => minutes > 1.5 * 1440 * target.cadence).map(minutes => [minutes, meansText(minutes)]);
    return toolbar(
      element('span', {}, from, ' to ', to),
      element('span', { className: 'buttons' },
        button('←', () => move(-0.5, -0.5), 'Earlier'), button('→', () => move(0.5, 0.5), 'Later'),
        button('+', () => move(0.25, -0.25), 'Zoom in'), button('−', () => move(-0.5, 0.5), 'Zoom out'), button('Reset', () => zoom(home))),
      menu('means', [[0, 'Every cadence'], ...lengths], minutes => change({ minutes: Number(minutes) })),
      checkbox(false, clip => change({ clip }), 'Clip outliers'),
      button('Save SVG', () => saveFile(`${target.title.replace(/[^A-Za-z0-9]+/g, '_').slice(0, 100)}.svg`, 'image/svg+xml', figureSvg(target, view)), 'The figure as it is now'));
  }

  function showNeighbours(holder) {
    const star = (label, name, colour, values) => ({ label: `${name} (e⁻/s)`, empty: 'No flux', lines: [{ curve: { label, colour, shown: true }, values, scale: 1 }] });
    const chosen = new Set(target.neighbours.slice(0, NEIGHBOURS_AT_FIRST));
    const toggle = neighbour => checked => {
      chosen[checked ? 'add' : 'delete'](neighbour);
      build();
    };
    const choices = toolbar(...target.neighbours.map(neighbour => checkbox(chosen.has(neighbour), toggle(neighbour), neighbour.label)));
    choices.classList.add('choices');
    holder.append(choices);
    build();

    function build() {
      const stars = [
        star('Target', 'Target', COLOURS.joint, target.curves[0].flux),
        ...target.neighbours.filter(neighbour => chosen.has(neighbour)).map(neighbour => star(neighbour.label, `No. ${neighbour.star}`, COLOURS.neighbour, neighbour.flux)),
      ];
      neighbours.forEach(panel => panel.remove());
      neighbours = stars.map((panel, i) => addPanel(holder, panel, 100, i < stars.length - 1));
    }
  }
}
