// Draws whichever page this is.
{
  const data = JSON.parse(document.getElementById('data').textContent);
  if (data.targets) {
    showBatch(data);
  } else if (data.joined) {
    showJoined(data);
  } else if (data.field) {
    showField(data);
  } else {
    const target = readTarget(data);
    [showTimeView, showFoldView, showDifferenceView, showNoiseView, showStampView].forEach(show => show(target));
  }
  document.getElementById('undrawn').remove();
}
