// One star over all its sectors, from the data that JoinedData.cs writes: the whole curve, its fold, and a panel for each sector.

function showJoined(data) {
  const time = new Float64Array(bytesOf(data.time).buffer), target = { time, cadence: data.cadence };
  const panelOf = (label, base64) => ({
    label,
    empty: 'No flux at these times',
    lines: [{ curve: { label, colour: COLOURS.joint, shown: true }, values: singlesOf(base64), scale: 1 }],
  });
  const detrended = panelOf('Detrended flux', data.flat);
  const panels = [panelOf(data.label, data.flux), detrended, ...(data.uncorrected ? [panelOf('Fitted flux', data.uncorrected)] : [])];
  const home = wholeSpan(target), view = { ...home, clip: false, minutes: 0 };
  const from = numberInput('from', typed), to = numberInput('to', typed), parent = document.getElementById('joined-view');
  let panel = panels[0], sharedAxis = wholeAxis();

  parent.append(controls());
  const overview = chart(parent, {
    height: 280,
    axes: () => ({ x: timeAxis(view), y: { ...panelAxis(target, panel, view), label: `${panel.label} (relative)` } }),
    draw(pen, frame) {
      drawSectors(pen, frame, data.sectors);
      drawPanel(pen, frame, target, panel, view);
    },
    zoom: limits => zoom(limits?.x ?? home),
  });
  const longest = Math.max(data.cadence || 0, ...data.sectors.map(sector => sector.end - sector.start));
  const sectorCharts = data.sectors.map(addSector);
  showFoldView({ time, ephemerides: data.ephemerides, curves: [{ label: 'All sectors', role: 'joint', colour: COLOURS.joint, flat: detrended.lines[0].values }] });
  showLimits();
  for (const link of document.querySelectorAll('button[data-start]')) {
    link.onclick = () => {
      zoom(padded(Number(link.dataset.start), Number(link.dataset.end), 0.02));
      parent.scrollIntoView();
    };
  }

  function wholeAxis() {
    return panelAxis(target, panel, { ...view, ...home });
  }

  function addSector(sector) {
    const span = padded(sector.start, sector.start + longest, 0.01);
    const own = { min: sector.start - LEAST_SPAN, max: sector.end + LEAST_SPAN };
    let limits = span;
    const plot = chart(document.getElementById('sector-view'), {
      height: 130,
      axes: () => ({ x: timeAxis(limits), y: { ...sharedAxis, label: `Sector ${sector.name}` } }),
      draw: (pen, frame) => drawPanel(pen, frame, target, panel, { ...view, ...own }),
      zoom(dragged) {
        limits = dragged?.x ?? span;
        plot.redraw();
      },
    });
    return plot;
  }

  function zoom({ min, max }) {
    if (max - min >= LEAST_SPAN) Object.assign(view, { min, max });
    showLimits();
    overview.redraw();
  }

  function typed() {
    zoom({ min: from.valueAsNumber, max: to.valueAsNumber });
  }

  function showLimits() {
    from.value = view.min.toFixed(3);
    to.value = view.max.toFixed(3);
  }

  function change(changes) {
    Object.assign(view, changes);
    sharedAxis = wholeAxis();
    [overview, ...sectorCharts].forEach(plot => plot.redraw());
  }

  function controls() {
    const lengths = MEAN_MINUTES.filter(minutes => minutes > 1.5 * 1440 * data.cadence).map(minutes => [minutes, meansText(minutes)]);
    const finest = data.binMinutes ? meansText(data.binMinutes) : 'Every cadence';
    return toolbar(
      menu('curve', panels.map(({ label }, i) => [i, label]), index => {
        panel = panels[index];
        change({});
      }),
      menu('means', [[0, finest], ...lengths], minutes => change({ minutes: Number(minutes) })),
      checkbox(false, clip => change({ clip }), 'Clip outliers'),
      element('span', {}, from, ' to ', to),
      button('Reset', () => zoom(home)));
  }
}

/** Shades each sector, and names those that there is room to name. */
function drawSectors(pen, frame, sectors) {
  let namedUpTo = -Infinity;
  sectors.forEach((sector, i) => {
    const left = Math.max(0, xPixel(frame, sector.start)), right = Math.min(frame.width, xPixel(frame, sector.end));
    if (right <= left) return;
    pen.band(left, right, i % 2 ? '#9A7B4F' : '#5B7FA6');
    const words = right - left > 70 ? `sector ${sector.name}` : sector.name, middle = (left + right) / 2, reach = 3.5 * words.length + 2;
    if (middle - reach < namedUpTo) return;
    pen.text(middle, 12, words);
    namedUpTo = middle + reach;
  });
}
