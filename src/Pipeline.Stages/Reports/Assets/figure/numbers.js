// Axis ticks and numbers as text. An axis is { min, max, label, log, isTime }; on a log axis the limits and the values drawn are logarithms.

/** With a true minus sign, and thousands marks. */
function fixed(value, decimals = 0) {
  if (!Number.isFinite(value)) return '–';
  const [whole, fraction] = Math.abs(value).toFixed(Math.min(decimals, 20)).split('.');
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
  return value < 0 && /[1-9]/.test(digits) ? `−${digits}` : digits;
}

function significant(value, digits = 3) {
  return fixed(value, value ? Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value)))) : 0);
}

/** At most `most` round values from min to max, as { at, text }. */
function linearTicks(min, max, most) {
  const rough = (max - min) / Math.max(most, 2);
  if (!(rough > 0 && Number.isFinite(rough))) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) => ({ at: (first + i) * step, text: fixed((first + i) * step, decimals) }));
}

function logTicks(min, max, most) {
  if (max - min < 0.5) return linearTicks(10 ** min, 10 ** max, most).map(tick => ({ at: Math.log10(tick.at), text: tick.text }));
  const factors = [[1, 2, 3, 5, 7], [1, 2, 5], [1, 3]].find(set => (set.length > 3 ? 7 : set.length) * (max - min) <= most) ?? [1];
  const ticks = [];
  for (let power = Math.floor(min); power <= max; power++) {
    ticks.push(...factors.map(factor => ({ at: power + Math.log10(factor), text: fixed(factor * 10 ** power, Math.max(0, -power)) })));
  }
  return ticks.filter(tick => tick.at >= min && tick.at <= max);
}

/** `axis.room` is the number of ticks that an axis with short labels has room for, however narrow. */
function xTicks(axis, pixels) {
  const ticksAt = spacing => (axis.log ? logTicks : linearTicks)(axis.min, axis.max, Math.max(pixels / spacing, axis.room ?? 0));
  const longest = Math.max(0, ...ticksAt(60).map(tick => tick.text.length));
  return ticksAt(Math.max(48, 8 * longest + 16)).map(({ at, text }) => ({ at, text: axis.isTime ? text.replace(',', '') : text }));
}

function yTicks(axis, pixels) {
  return (axis.log ? logTicks : linearTicks)(axis.min, axis.max, pixels / 24);
}

/** Limits with a margin, as a share of their span, on each side. They always have a span. */
function padded(min, max, margin) {
  if (!(min <= max)) return { min: 0, max: 1 };
  const pad = max > min ? margin * (max - min) : Math.abs(min) * 1e-3 || 1;
  return { min: min - pad, max: max + pad };
}

/** The least and the greatest finite values of some arrays. */
function extent(...arrays) {
  let min = Infinity, max = -Infinity;
  for (const values of arrays) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < min && value > -Infinity) min = value;
      if (value > max && value < Infinity) max = value;
    }
  }
  return [min, max];
}

/** The finite values at the given shares of the way up; undefined if there are none. */
function quantiles(values, ...shares) {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return shares.map(share => sorted[Math.round(share * (sorted.length - 1))]);
}
