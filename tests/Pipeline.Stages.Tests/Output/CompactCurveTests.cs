using CsCheck;
using Pipeline.Stages.Output;

namespace Pipeline.Stages.Tests.Output;

public sealed class CompactCurveTests
{
    [Theory]
    [InlineData("Scene", 15_000)]
    [InlineData("Isolated", 50)]
    public void CompactFile_IsUnderAThirdOfTheSize_WithEveryColumnAndTheSameScatter(string model, double rate)
    {
        using var folder = new ScratchFolder();
        var (plain, packed) = (folder.PathOf("curve.fits"), folder.PathOf("curve.fits.gz"));
        var result = PipelineRuns.Run(PipelineRuns.Star with { Cadences = 2000, Target = new(rate, 0.2, -0.3) }, PipelineRuns.With(model));

        LightCurveFile.Write(plain, result);
        LightCurveFile.WriteCompact(packed, result);
        var read = LightCurveFile.Read(packed);

        Assert.InRange(new FileInfo(packed).Length, 1, new FileInfo(plain).Length / 3);
        Assert.Equal(CurveColumn.Of(result).Select(column => column.Name), CurveColumn.Of(read).Select(column => column.Name));
        Assert.Equal(result.Flags.ToArray(), read.Flags.ToArray());
        Assert.Equal(result.Figures, LightCurveFile.ReadOverview(packed).Figures);
        Assert.Equal(1, read.Corrected!.Flux.Std() / result.Corrected!.Flux.Std(), 0.002);
        Assert.Equal(1, read.Flat.ApertureFlux.Std() / result.Flat.ApertureFlux.Std(), 0.002);
        Assert.Equal(result.Fit.Curve.Flux.Mean(), read.Fit.Curve.Flux.Mean(), 0.002 * result.Fit.Curve.FluxError.Mean());
        Assert.All(Enumerable.Range(0, 2000), row => Assert.Equal(result.TimeStar.Span[row], read.TimeStar.Span[row], 0.0052 / 86_400));
    }

    [Fact]
    public void Flux_MovesByAtMostAThirtySecondOfItsError_AndTheErrorByUnderOnePerCent() =>
        Gen.Select(Gen.Double[-1e6, 1e6], Gen.Double[1e-6, 1e3], Gen.Bool).Check(drawn =>
        {
            var (flux, error, isNeighbour) = drawn;
            var rounded = CompactColumns.Of([Column(isNeighbour ? "FLUX_3" : "FLUX", flux), Column(isNeighbour ? "FLUX_ERR_3" : "FLUX_ERR", error)]);

            Assert.Equal(flux, rounded[0].Reals.Span[0], error / 32);
            Assert.Equal(error, rounded[1].Reals.Span[0], error / 128);
        });

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(1.2345, double.NaN)]
    [InlineData(1.2345, 0)]
    [InlineData(1.2345, double.PositiveInfinity)]
    public void FluxThatIsMissing_OrHasNoError_IsLeftAlone(double flux, double error) =>
        Assert.Equal([flux, error], CompactColumns.Of([Column("FLUX", flux), Column("FLUX_ERR", error)]).Select(column => column.Reals.Span[0]));

    private static CurveColumn Column(string name, double value) => new(name, "", ColumnType.Float64, new[] { value }, default);
}
