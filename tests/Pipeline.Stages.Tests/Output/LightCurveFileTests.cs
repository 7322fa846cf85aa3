using CsCheck;
using Photometry.Fits;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Tests.Ingest.PixelFiles;
using Pipeline.Stages.Tests.Ingest.Products;
using static Pipeline.Stages.Tests.Output.SampleResult;

namespace Pipeline.Stages.Tests.Output;

public sealed class LightCurveFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryMemberOfAResult_ComesBack() => Assert.Equal(Flatten(Full), Flatten(LightCurveFile.Read(Write(Full))));

    // With the test above, this fails when a member is added to a result and not stored.
    [Fact]
    public void Sample_LeavesNoMemberAtItsDefault()
    {
        var unset = Flatten(Full).Where(line => line.Split(" = ") is [[.., not ']'] path, "" or "0" or "False" or "NaN"] && !path.EndsWith("[1].FluxError", StringComparison.Ordinal));

        Assert.Equal([".Settings.Correct = False"], unset);
        Assert.Empty(Flatten(Full.Settings).Intersect(Flatten(new PipelineSettings())));
    }

    [Fact]
    public void ResultWithNothingOptional_ComesBack()
    {
        var bare = Full with
        {
            Provenance = new("1", "in.fits", "", null, null),
            Settings = new(),
            Product = PixelProduct.Spoc,
            Identity = new(null, null, null, null, null),
            Origin = null,
            Fit = Full.Fit with { Diagnostics = new(), Neighbours = [] },
            StarCoordinates = [],
            Comparison = null,
            Scatter = [],
            Figures = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN),
        };

        Assert.Equal(Flatten(bare), Flatten(LightCurveFile.Read(Write(bare))));
    }

    [Fact]
    public void EveryChoiceOfEverySetting_ComesBack() => Assert.All(Enumerable.Range(0, 4), i =>
    {
        T Pick<T>()
            where T : struct, Enum => Enum.GetValues<T>()[Math.Max(0, Enum.GetValues<T>().Length - 1 - i)];
        var settings = new PipelineSettings
        {
            Model = Pick<StarModel>(),
            Estimator = Pick<Photometry.Core.Estimation.JointEstimator>(),
            Position = Pick<PositionMode>(),
            Prf = Pick<PrfKind>(),
            Aperture = new() { Aperture = Pick<ApertureChoice>(), Annulus = Pick<AnnulusChoice>() },
            Detrend = new() { Method = Pick<DetrendMethod>() },
        };

        Assert.Equal(Flatten(settings), Flatten(LightCurveFile.ReadOverview(Write(Full with { Settings = settings })).Settings));
    });

    [Fact]
    public void MoreNeighboursThanOneTableHolds_ComeBack()
    {
        var fit = Full.Fit with
        {
            Stars = [.. Enumerable.Repeat(Full.Fit.Stars[0], 601)],
            Neighbours = [.. Enumerable.Range(1, 600).Select(star => new NeighbourCurve(star, new double[] { star, 0, 0, 0 }, new double[4]))],
        };

        Assert.Equal(Flatten(fit.Neighbours), Flatten(LightCurveFile.Read(Write(Full with { Fit = fit, StarCoordinates = [] })).Fit.Neighbours));
    }

    [Fact]
    public void Overview_HasAllButTheSeries()
    {
        var overview = LightCurveFile.ReadOverview(Write(Full));
        object?[] Parts(TargetResult result) =>
            [result.Provenance, result.Identity, result.Counts, result.Figures, result.Scatter, result.Warnings, result.Fit.Diagnostics, result.Fit.Stars, result.Comparison!.JointScale];

        Assert.Equal(Flatten(Parts(Full)), Flatten(Parts(overview)));
        Assert.True(overview.Time.IsEmpty && overview.Fit.Curve.Flux.IsEmpty);
    }

    [Fact]
    public void SameResult_GivesTheSameBytes_AndLeavesNothingElse()
    {
        var first = File.ReadAllBytes(Write(Full));

        Assert.Equal(first, File.ReadAllBytes(Write(LightCurveFile.Read(Write(Full)))));
        Assert.Single(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void FromPixelFileToOutput_TimeAndQualityKeepEveryBit_AndTheMaskIsAnInteger()
    {
        var draft = new PixelFileDraft(4);
        Full.Quality.CopyTo(draft.Quality);
        draft.Time[1] = BitConverter.Int64BitsToDouble(-1);
        using var file = PixelFileReader.Read(folder.Save(draft.Bytes()), new());

        using var reader = FitsReader.Open(Write(Full with { Time = file.Time, Quality = file.Quality }));

        reader.MoveNext();
        Assert.Equal((1L << 30) | 175, reader.Header.Find("QUALMASK")!.Value);
        reader.MoveNext();
        var (table, rows) = (reader.Table!, reader.ReadAllRows());
        Assert.Equal(draft.Time.Select(BitConverter.DoubleToInt64Bits), rows.GetDoubles(table.Find("TIME")!).Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(draft.Quality, rows.GetIntegers(table.Find("QUALITY")!));
        Assert.Equal([512 | 128, 2, 256, 0], rows.GetIntegers(table.Find("FIT_FLAGS")!));
    }

    [Theory]
    [InlineData("Target", "SOLARSYSTEM", null)]
    [InlineData("CcdCentre", "SOLARSYSTEM", "75 s")]
    [InlineData("Spacecraft", "LOCAL", "spacecraft's")]
    public void TimeCards_SayWhoseTimesTheyAre(string frame, string reference, string? caution)
    {
        var path = Write(Full with { TimeFrame = Enum.Parse<TimeFrame>(frame) });
        using var reader = FitsReader.Open(path);
        reader.MoveNext();
        reader.MoveNext();

        var comments = string.Join(' ', reader.Header.Cards.Where(card => card.Keyword == "COMMENT").Select(card => card.Comment));
        Assert.Equal(reference, reader.Header.GetString("TIMEREF"));
        Assert.Equal(caution is null, reader.Header.GetBoolean("TIMETARG"));
        Assert.Equal(caution is null, comments.Length == 0);
        Assert.Contains(caution ?? "", comments);
        Assert.Equal(frame, LightCurveFile.Read(path).TimeFrame.ToString());
    }

    [Fact]
    public void StarTimesThatAreUnknown_AreNaN_AndNeverACopyOfTime()
    {
        var path = Write(Full with { TimeStar = default, HasTimeStar = false });
        using var reader = FitsReader.Open(path);
        reader.MoveNext();
        reader.MoveNext();

        Assert.False(reader.Header.GetBoolean("TIMESTAR"));
        Assert.All(reader.ReadAllRows().GetDoubles(reader.Table!.Find("TIME_STAR")!), days => Assert.Equal(double.NaN, days));
        Assert.False(LightCurveFile.Read(path).HasTimeStar);
    }

    [Fact]
    public void TimeStarCard_IsOnlyOnTheTableThatHasTheColumn()
    {
        using var reader = FitsReader.Open(Write(Full));
        var hasCard = new Dictionary<string, bool>();
        while (reader.MoveNext())
        {
            hasCard[reader.Header.GetString("EXTNAME") ?? "PRIMARY"] = reader.Header.GetBoolean("TIMESTAR") is not null;
        }

        Assert.True(hasCard["LIGHTCURVE"]);
        Assert.False(hasCard["NEIGHBOURS"]);
    }

    [Fact]
    public void AnyText_IsStoredAsPrintableAscii_AndComesBack() =>
        Gen.OneOf(Gen.String, Gen.String[Gen.Char["\\u05c \n"], 0, 20]).Check(
            text =>
            {
                var stored = StoredText.Escape(text);

                Assert.All(stored, c => Assert.InRange(c, ' ', '~'));
                Assert.Equal(text, StoredText.Unescape(stored.TrimEnd()));
            },
            1000);

    [Fact]
    public void NewerFormat_AndForeignFile_AreRefused()
    {
        var newer = RawFits.WithCard(File.ReadAllBytes(Write(Full)), "JPFORMAT= 2");

        ProductFiles.Refused(ProblemKind.WrongProduct, () => LightCurveFile.Read(folder.Save(newer)), "format 2", "newer release");
        ProductFiles.Refused(ProblemKind.WrongProduct, () => LightCurveFile.Read(folder.Save(new PixelFileDraft().Bytes())), "a target pixel file");
    }

    [Fact]
    public void FileCutAtAnyBlock_IsTruncated()
    {
        var bytes = File.ReadAllBytes(Write(Full));

        Assert.All(
            Enumerable.Range(1, (bytes.Length / RawFits.Block) - 1),
            blocks => ProductFiles.Refused(ProblemKind.Truncated, () => LightCurveFile.Read(folder.Save(bytes[..(blocks * RawFits.Block)]))));
    }

    // Never write this file again: it stands for the files that users of the first release have on disk.
    // A member that is added later is to be expected here at its default.
    [Fact]
    public void FileOfFormatOne_StillOpens()
    {
        var stored = LightCurveFile.Read(Repository.PathOf("tests/Pipeline.Stages.Tests/Output/format-1.fits"));

        Assert.Equal(Flatten(Released), Flatten(stored));
    }

    [Fact]
    public void EveryExtensionColumnAndPrimaryKeyword_IsInTheManual()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/outputs.md"));
        string[] standard = ["PRIMARY", "SIMPLE", "BITPIX", "NAXIS", "EXTEND", "NEXTEND", "EXTNAME", "EXTVER", "LONGSTRN", "DATASUM", "CHECKSUM"];
        using var reader = FitsReader.Open(Write(Full));
        reader.MoveNext();
        var names = reader.Header.Cards.Select(card => card.Keyword is [.. var stem, '1' or '2'] and not "MEDCHI2" ? stem + "n" : card.Keyword).ToList();
        while (reader.MoveNext())
        {
            names.AddRange([reader.Header.GetString("EXTNAME")!, .. reader.Table?.Columns.Select(column => column.Name) ?? []]);
        }

        Assert.All(names.Except(standard), name => Assert.Contains($"`{name}`", manual, StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public async Task EveryMutation_IsReadOrRefusedClearly()
    {
        var outcomes = await FitsMutations.Run(File.ReadAllBytes(Write(Full)), 1000, bytes =>
        {
            var error = Record.Exception(() => LightCurveFile.Read(folder.Save(bytes)));
            return error is null ? "read" : error is InputException ? "refused" : throw error;
        });

        Assert.Equal(2, outcomes.Count);
    }

    private string Write(TargetResult result)
    {
        var path = folder.PathOf("star_jointphot_lc.fits");
        LightCurveFile.Write(path, result);
        return path;
    }
}
