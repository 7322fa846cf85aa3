// Turns a target's data, as TargetData.cs writes it, into arrays.

// Okabe and Ito's colours, which colour-blind readers can tell apart. The first three differ in lightness too, for print.
// A curve's role picks its colour; 'joint' is that of our main curve.
const COLOURS = {
  joint: '#0072B2', uncorrected: '#8CCBF0', aperture: '#E69F00', reference: '#333333', other: '#CC79A7', neighbour: '#009E73', bound: '#666666', flag: '#D55E00',
  slow: '#8E0F9E',
};

// The bits of a cadence's mark.
const DOUBTFUL = 1, MASKED = 2;

function bytesOf(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function singlesOf(base64) {
  return base64 === undefined ? null : new Float32Array(bytesOf(base64).buffer);
}

/** Every series has one value for each of `time`, which ascends. A series that a curve lacks is null. */
function readTarget(data) {
  const curves = data.curves.map(curve => ({
    ...curve,
    colour: COLOURS[curve.role],
    shown: curve.role !== 'other',
    flux: singlesOf(curve.flux),
    flat: singlesOf(curve.flat),
    sky: singlesOf(curve.sky),
  }));
  return {
    ...data,
    time: new Float64Array(bytesOf(data.time).buffer),
    marks: bytesOf(data.marks),
    slow: data.slowError && { errors: singlesOf(data.slowError), stride: data.slowStride, shown: true },
    curves: curves.filter(curve => curve.flux || curve.flat),
    neighbours: data.neighbours.map(neighbour => ({ ...neighbour, flux: singlesOf(neighbour.flux) })),
  };
}

/** The index of the first of some ascending values that is not below a limit. */
function firstFrom(values, limit) {
  let low = 0, high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
