using CsCheck;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>Which stars the model finds, where it puts them, and what it says of them.</summary>
public class SceneStarsTests
{
    private static readonly StampScene Field = SceneRuns.Shaken with
    {
        Cadences = 300,
        Target = new(2000, 0.2, -0.3),
        Neighbours = [new(6000, 2.5, 1), new(900, -2, -2.5), new(400, -3, 3.2), new(9000, 0.5, -6.3)],
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Neighbours_AlsoOffTheStamp_AreFitted(bool catalog)
    {
        var result = SimulatedPixels.Of(Field).Fit(catalog: catalog);
        var fit = result.Fit;

        foreach (var star in Field.Neighbours.Prepend(Field.Target))
        {
            var found = fit.Stars.MinBy(other => other.Position.DistanceTo(Field.PositionOf(star)))!;
            Assert.InRange(found.Position.DistanceTo(Field.PositionOf(star)), 0, 0.1);
            Assert.Equal(1, found.Flux / star.Rate, Field.Shape.Contains(found.Position) ? 0.02 : 0.15);
            Assert.StartsWith(star == Field.Target ? "target" : catalog ? "TIC" : "neighbour", found.Name, StringComparison.Ordinal);
        }

        Assert.Equal(double.Hypot(2.3, 1.3), fit.Diagnostics.NearestDistance, 0.05);
        Assert.Equal(3, fit.Diagnostics.NearestFluxRatio, 0.1);
        Assert.InRange(fit.Diagnostics.Crowding, 0.6, 0.95);
        Assert.InRange(fit.Diagnostics.ImageMisfit, 0, 0.01);
        Assert.False(fit.Diagnostics.Blended);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(0.3, -0.2, false)]
    [InlineData(-0.1, 0.45, false)]
    [InlineData(0.3, -0.2, true)]
    public void WrongWcs_IsAllowedFor(double dx, double dy, bool catalog)
    {
        var target = SimulatedPixels.Of(Field, dx, dy).Fit(catalog: catalog).Fit.Stars[0];

        Assert.InRange(target.Position.DistanceTo(Field.PositionOf(Field.Target)), 0, 0.03);
        Assert.Equal(1, target.Flux / Field.Target.Rate, 0.02);
    }

    [Theory]
    [InlineData(1.3)]
    [InlineData(2)]
    public void FaintTarget_DoesNotSlideOntoABrightNeighbour(double distance)
    {
        var transit = new Transit(0.2, 0.1, 0.5, 0.4);
        var sim = SimulatedPixels.Of(Field with { Cadences = 1500, Target = new(500, 0, 0, transit), Neighbours = [new(20_000, distance, 0)] });

        var fit = sim.Fit().Fit;

        Assert.InRange(fit.Stars[0].Position.DistanceTo(new(5, 5)), 0, 0.15);
        Assert.Equal(250, fit.Curve.Flux.Depth(sim, transit) * fit.Stars[0].Flux, 40.0);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(300)]
    [InlineData(3000)]
    public void LoneStarWithAWrongPrf_IsNotCutIntoCompanions(double rate)
    {
        var sim = SimulatedPixels.Of(Field with { Cadences = 1000, Prf = SimulatedOptics.Prf(1, 1), Target = new(rate, 0.2, -0.3), Neighbours = [] });

        var fit = sim.Fit(prf: SimulatedOptics.Prf(0, 0)).Fit;

        Assert.DoesNotContain(fit.Stars.Skip(1), star => star.Position.DistanceTo(fit.Stars[0].Position) < 2.5);
        Assert.Equal(1, fit.Stars[0].Flux / rate, 0.06);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void BrightStarInACrowdWithAWrongPrf_KeepsItsLight(int seed)
    {
        var random = new Random(seed);
        var crowd = Enumerable.Range(0, 60).Select(_ => new SimulatedStar(8 / random.NextDouble(), (16 * random.NextDouble()) - 8, (16 * random.NextDouble()) - 8));
        var scene = Field with { CadenceSeconds = 1800, Prf = SimulatedOptics.Prf(0.8, 0.8), Target = new(8000), Neighbours = [.. crowd.Where(star => double.Hypot(star.Dx, star.Dy) > 2)] };

        Assert.Equal(1, SimulatedPixels.Of(scene).Fit(prf: SimulatedOptics.Prf(0.3, 0.3)).Figures.Flux / 8000, 0.05);
    }

    [Fact]
    public void UnlistedCompanion_ThatPullsTheLightAside_IsWarnedOf() =>
        SimulatedPixels.Of(Field with { Target = new(5000), Neighbours = [new(5000, 0.64, 0.48)] }).Fit().AssertWarns("companion");

    [Fact]
    public void LightThatIsNoStars_MakesThoseCadencesPoorFits()
    {
        var sim = SimulatedPixels.Of(Field with { Cadences = 1000 });
        var streak = sim with { File = sim.File.WithPixels((row, pixel, rate) => rate + (row == 500 && pixel / Field.Shape.Width == 2 ? 500 : 0)) };

        Assert.Equal([500], streak.Fit().RowsWith(FitFlags.PoorFit));
    }

    [Fact]
    public void UnresolvedCatalogueStar_IsTakenOutOfTheLevel_AndTheTargetIsMarked()
    {
        var transit = new Transit(0.2, 0.1, 0.1, 0.4);
        var sim = SimulatedPixels.Of(Field with { Cadences = 900, Target = new(6000, 0, 0, transit), Neighbours = [new(3000, 0.3, 0.2)] });

        var result = sim.Fit(catalog: true);

        Assert.Equal(0.1, result.Fit.Curve.Flux.Depth(sim, transit), 0.01);
        Assert.True(result.Fit.Diagnostics.Blended);
        result.AssertWarns("cannot be told from a neighbour");
    }

    [Fact]
    public void CatalogueWithoutTicNumbers_FindsATargetThatHasMoved()
    {
        var sim = SimulatedPixels.Of(Field);
        sim = sim with { File = sim.File with { Target = sim.File.Target.Offset(0.7, 0) }, Catalog = [.. sim.Catalog.Select(star => star with { Tic = null })] };

        var result = sim.Fit(catalog: true);

        Assert.Equal(1, result.Figures.Flux / Field.Target.Rate, 0.02);
        result.AssertWarns("was taken to be the target");
    }

    [Fact]
    public void WrongMagnitudes_DoNotMoveResolvedStars()
    {
        var sim = SimulatedPixels.Of(Field);
        sim = sim with { Catalog = [.. sim.Catalog.Select((star, i) => star with { TessMagnitude = star.TessMagnitude + (i % 2 == 0 ? 2 : -2) })] };

        Assert.Equal(1, sim.Fit(catalog: true).Figures.Flux / Field.Target.Rate, 0.02);
    }

    [Fact]
    public void CatalogueOfAnotherField_IsSaidToBeOfNoUse() =>
        (SimulatedPixels.Of(Field) with { Catalog = [] }).Fit(catalog: true).AssertWarns("no star near this stamp");

    [Fact]
    public void HeaderPosition_FixesTheTarget()
    {
        var curve = SimulatedPixels.Of(Field, 0.1, 0).Fit(new() { Position = PositionMode.Header }).Fit.Curve;

        Assert.All(curve.X.ToArray(), x => Assert.Equal(5.3, x, 1e-9));
        Assert.All(curve.XError.ToArray(), error => Assert.True(double.IsNaN(error)));
    }

    [Fact]
    public void LargeStamp_IsFittedAroundTheTarget()
    {
        var scene = Field with { Shape = new(41, 30), Target = new(2000, 15.2, -9.3), Neighbours = [new(6000, 13, -8), new(50_000, -10, 5)] };

        var fit = SimulatedPixels.Of(scene).Fit().Fit;

        Assert.Equal(1, fit.Curve.Flux.Mean() / 2000, 0.01);
        Assert.Equal(35.2, fit.Curve.X.Mean(), 0.02);
        Assert.Equal(fit.MedianImage.Span[(5 * 41) + 35], fit.ModelImage.Span[(5 * 41) + 35], 10.0);
    }

    [Fact]
    public void DriftBeyondTheModel_IsFlaggedAndWarnedOf()
    {
        var result = SimulatedPixels.Of(Field with { Cadences = 1000, Pointing = new(0, 2.6) }).Fit();

        result.AssertWarns("further than the model follows");
        Assert.Superset(new HashSet<int> { 0, 999 }, result.RowsWith(FitFlags.PoorFit).ToHashSet());
    }

    [Fact]
    public void AnyStamp_GivesEachCadenceAFluxOrAFlag_OrIsRefused() =>
        Gen.Select(Gen.Int[2, 18], Gen.Int[2, 18], Gen.Int[1, 12].Select(root => root * root), Gen.Double[-1, 5], Gen.Double[0, 0.3], Gen.Int[0, 1000]).Check(
            given =>
            {
                var (width, height, cadences, logRate, missing, seed) = given;
                var random = new Random(seed);
                var scene = Field with
                {
                    Shape = new(width, height),
                    Cadences = cadences,
                    Seed = seed,
                    Sky = new(seed % 3 == 0 ? 0 : 100),
                    CosmicRaysPerFrame = seed % 4,
                    Target = new(Math.Pow(10, logRate), 0.2, -0.3),
                };
                var sim = SimulatedPixels.Of(scene);
                sim = sim with { File = sim.File.WithPixels((_, _, rate) => seed % 2 == 0 && random.NextDouble() < missing ? float.NaN : rate) };
                try
                {
                    var result = sim.Fit(new() { Neighbours = true }, catalog: seed % 5 == 0);
                    Assert.All(Enumerable.Range(0, cadences), row => Assert.Equal(
                        (result.Flags.Span[row] & (FitFlags.FitFailed | FitFlags.EmptyFrame)) == 0,
                        double.IsFinite(result.Fit.Curve.Flux.Span[row]) && result.Fit.Curve.FluxError.Span[row] > 0));
                }
                catch (InputException refusal)
                {
                    Assert.Equal(ProblemKind.Unmeasurable, refusal.Kind);
                    Assert.InRange(width * height, 0, 12);
                }
            },
            cases: 120);
}
