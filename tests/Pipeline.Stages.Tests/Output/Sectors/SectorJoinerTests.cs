using CsCheck;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Sectors;
using static Pipeline.Stages.Tests.Output.Sectors.SectorResults;

namespace Pipeline.Stages.Tests.Output.Sectors;

public class SectorJoinerTests
{
    private static readonly double[] Cadences = [20, 120, 200, 600, 1800];

    [Fact]
    public void Join_TwoSectors_NormalisesEachAndKeepsTheDepthOnTheStarsTimes()
    {
        var later = Steady(14, 1700, 48, flux: 1100).WithFlux((row, flux) => row == 5 ? 0.99 * flux : row == 6 ? double.NaN : flux);

        var curve = Join(later, Steady(13, 1650, 48));

        Assert.Equal([13, 14], curve.Sectors);
        Assert.Equal([1000, 1100], curve.Members.Select(member => member.MedianFlux));
        Assert.Equal(Enumerable.Range(0, 95).Select(row => row == 53 ? 0.99 : 1), curve.Rows.Select(row => Math.Round(row.Flux, 12)));
        Assert.Equal(new JoinedRow(1700, 1, 0.01f, 1, 1, 0.01f, 0, 0, 0, 1), curve.Rows.Span[48]);
        Assert.Empty(curve.Warnings);
    }

    [Fact]
    public void Join_TwoCadencesOfOneSector_TakesTheShorterAndFillsOnlyItsLongHoles()
    {
        // The 2-minute curve covers the first day of two, less one hour and less the six hours from noon.
        var quick = Steady(13, 1650 + (1.0 / 1440), 720, seconds: 120).WithFlux((row, flux) => row is (>= 60 and < 90) or (>= 360 and < 540) ? double.NaN : flux);

        var curve = Join(Steady(13, 1650 + (15.0 / 1440), 96), quick);

        Assert.Equal([12 + 48, 720 - 30 - 180], curve.Members.Select(member => member.Rows));
        Assert.Contains("covers 36 of its 96", curve.Members[0].Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Join_TwoCcdsOfOneSector_TakesTheQuieter()
    {
        var curve = Join(Steady(13, 1650, 48), Steady(13, 1650 + (2.0 / 86_400), 48));

        Assert.Equal([48, 0], curve.Members.Select(member => member.Rows));
        Assert.StartsWith("Left out", curve.Members[1].Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Join_SectorsThatOverlapOrTouch_LoseOnlyTheOverlap() =>
        Assert.Equal([48, 24, 48], Join(Steady(13, 1650, 48), Steady(14, 1650.5, 48), Steady(15, 1651.5, 48)).Members.Select(member => member.Rows));

    [Fact]
    public void Join_TheSameExposuresAgain_AreNotRead()
    {
        var result = Steady(13, 1650, 48);
        var reads = 0;

        var curve = SectorJoiner.Join(Sources([result, result, result]).Select(source => source with { Sampling = new(new(1650, 1651), 48) }), _ =>
        {
            reads++;
            return result;
        });

        Assert.Equal(1, reads);
        Assert.Equal([48, 0, 0], curve.Members.Select(member => member.Rows));
    }

    [Theory]
    [InlineData(-100)]
    [InlineData(0)]
    [InlineData(3)]
    public void Join_FluxNotClearlyAboveZero_IsLeftOutWithAWarning(double flux)
    {
        var curve = Join(Steady(13, 1650, 48, flux: flux), Steady(14, 1700, 48));

        Assert.Equal([14], curve.Sectors);
        Assert.Contains("sector 13 a result was left out", Assert.Single(curve.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Join_ResultsThatAreNotAlike_Warns()
    {
        var other = Steady(14, 1700, 48, flux: 2000);
        other = other with
        {
            Identity = other.Identity with { Position = new(290, -62.01) },
            Settings = other.Settings with { Correct = false },
            Corrected = other.Corrected! with { Scores = CorrectionScores.None },
        };

        var warnings = string.Join(' ', Join(Steady(13, 1650, 48), other).Warnings);

        Assert.All(["sector 14 the correction of systematics was off", "different settings", "36 arcseconds", "sector 14 is 2.00 times"], words =>
            Assert.Contains(words, warnings, StringComparison.Ordinal));
    }

    [Fact]
    public void Join_AnyResultsInAnyOrder_GivesTheSameRowsAndNoMomentTwice() =>
        Gen.Select(Gen.Double[1650, 1651], Gen.Int[1, 60], Gen.Int[0, 4].Select(i => Cadences[i])).Array[1, 6].Check(drawn =>
        {
            var results = drawn.Select((one, i) => Steady(13 + (i % 2), one.Item1, one.Item2, one.Item3)).ToArray();

            var curve = Join(results);

            var rows = curve.Rows.Span.ToArray();
            double Exposure(JoinedRow row) => curve.Members[row.Member].Source.CadenceSeconds / 86_400;
            Assert.NotEmpty(rows);
            Assert.All(rows.Zip(rows.Skip(1)), pair => Assert.True(pair.Second.Time - pair.First.Time > 0.39 * (Exposure(pair.First) + Exposure(pair.Second))));
            Assert.Equal(rows, Join(results, Sources(results).AsEnumerable().Reverse()).Rows.Span.ToArray());
        });

    [Fact]
    public void Fits_WithAReleasedResult_SaysWhichRowsAreUncorrectedAndNotOnTheStarsTimes()
    {
        using var folder = new ScratchFolder();
        var released = Steady(13, 1650, 2) with { Corrected = null, TimeStar = default, HasTimeStar = false };

        JoinedFiles.WriteFits(folder.PathOf("joined.fits"), Join(released, Steady(14, 1700, 1, flux: 2000)));

        var (primary, header, table) = FitsOpener.Read(folder.PathOf("joined.fits"), reader =>
        {
            var headers = ProductHeaders.Read(reader);
            return (headers.Primary, headers.Extension, new StoredTable(headers.Table!, reader.ReadAllRows()));
        });
        Assert.False(primary.GetBoolean("CORRECTD"));
        Assert.False(header.GetBoolean("TIMETARG"));
        Assert.Equal([13, 13, 14], table.Integers("SECTOR"));
        Assert.Equal([1, 1, 1], table.Reals("FLUX"));
        Assert.Equal([1.5, 1.5, 1], table.Reals("FLAT_FLUX"));
        Assert.Equal([double.NaN, double.NaN, 1], table.Reals("CORR_FLUX"));
        Assert.Equal([double.NaN, double.NaN, 1700], table.Reals("TIME_STAR"));
        Assert.Equal(1649.9995, table.Reals("TIME")[0], 1e-9);
    }

    [Fact]
    public void Fits_IsNeitherAResultNorAReference()
    {
        using var folder = new ScratchFolder();
        var path = folder.PathOf("renamed_lc.fits");
        JoinedFiles.WriteFits(path, Join(Steady(13, 1650, 5), Steady(14, 1700, 5)));

        Assert.Equal(ProductKind.OwnOutput, ProductProbe.Identify(path).Kind);
        Assert.Contains("joined from several", Assert.Throws<InputException>(() => LightCurveFile.Read(path)).Message, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => ReferenceReader.Read(path));
    }
}
