using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Saturation;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>What is already known of a stamp that was cut from a field.</summary>
/// <param name="Median">Each pixel's median over the cadences, in e-/s with the sky.</param>
/// <param name="Saturation">Which pixels are saturated, and whether by the target. The stamp alone may hold only a part of a trail.</param>
/// <param name="Scene">Null for a saturated target, and where the field has no model.</param>
internal sealed record FieldView(double[] Median, SaturationMap Saturation, Warned<FoundScene>? Scene);
