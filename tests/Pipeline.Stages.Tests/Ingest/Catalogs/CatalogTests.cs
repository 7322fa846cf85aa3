using CsCheck;
using Photometry.Core.Geometry;
using Photometry.Core.Simulation;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Ingest.Catalogs;

public sealed class CatalogTests : IDisposable
{
    private const string Ecsv = """
        # %ECSV 1.0
        # ---
        # datatype:
        # - {name: designation, datatype: string}
        # - {name: ra, unit: deg, datatype: float64, description: 'Right ascension, "ICRS'}
        # - {name: dec, unit: deg, datatype: float64}
        # - {name: pmra, unit: mas / yr, datatype: float64}
        # - {name: pmdec, unit: mas / yr, datatype: float64}
        designation ra dec pmra pmdec

        """;

    // An 11 × 9 stamp, observed from BJD 2458654.
    private static readonly PixelFile Stamp = SimulatedPixels.Of(new StampScene { Shape = new(11, 9), Cadences = 3 }).File;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // The expected places are astropy's (SkyCoord.apply_space_motion), for pi Men, Barnard's star and a star by the pole.
    [Theory]
    [InlineData("ID,ra,dec,pmRA,pmDEC,Tmag,GAIA,gmag\n1,84.291188,-80.469120,311.187,1048.85,5.1,4.6E+18,6\n", 84.3013429, -80.4634493)]
    [InlineData("TIC;RA (J2000);Dec (J2000);pmRA;pmDEC\n1;84,291188;\u221280,469120;311,187;1048,85\n", 84.3013429, -80.4634493)]
    [InlineData("tic,ra,dec,pmra,pmdec\n1,05:37:09.8851,-80 28 08.832,311.187,1048.85\n", 84.3013429, -80.4634493)]
    [InlineData("RA_ICRS\tDE_ICRS\tEpoch\tRAJ2000\tDEJ2000\tpmRA\tpmDE\ndeg\tdeg\tyr\tdeg\tdeg\tmas/yr\tmas/yr\n--\t--\t--\t--\t--\t--\t--\n84.3\t-80.5\t2015.5\t84.291188\t-80.469120\t311.187\t1048.85\n", 84.3013429, -80.4634493)]
    [InlineData("source_id,ra,dec,pmra,pmdec\n1,269.44850,4.73942,-801.551,10362.394\n", 269.4477262, 4.7493891)]
    [InlineData("source_id,ref_epoch,ra,dec,pmra,pmdec\n1,2015.5,269.44850,4.73942,-801.551,10362.394\n", 269.4476145, 4.7508284)]
    [InlineData(Ecsv + "\"Gaia DR3 1\" 269.44850 4.73942 -801.551 10362.394\n", 269.4477262, 4.7493891)]
    [InlineData(Ecsv + "\"Gaia DR2 1\" 269.44850 4.73942 -801.551 10362.394\n", 269.4476145, 4.7508284)]
    [InlineData("tic,ra,dec,pmra,pmdec\n1,359.9995,89.99,3000,-2000\n", 37.9286524, 89.9736134)]
    [InlineData("name,ra,dec,pmra,pmdec\n-,[deg],[deg],mas.yr-1,mas.yr-1\nx,10.5,20.5,0,0\n", 10.5, 20.5)]
    [InlineData("Stars by RA, Dec\n\nra,dec,pmra,pmdec\n10.5,20.5,null,\n", 10.5, 20.5)]
    public void Near_MovingStar_IsWhereItWasWhenObserved(string text, double ra, double dec)
    {
        var star = Assert.Single(Read(text).Near(At(ra, dec)));

        Assert.InRange((star.Position.RaDegrees - ra) * Math.Cos(double.DegreesToRadians(dec)) * 3600, -0.005, 0.005);
        Assert.InRange((star.Position.DecDegrees - dec) * 3600, -0.005, 0.005);
    }

    [Theory]
    [InlineData("Tmag,GAIAmag", "9.5,12", 9.5)]
    [InlineData("phot_g_mean_mag,phot_bp_mean_mag,phot_rp_mean_mag", "12,12.5,11.5", 12 - 0.00522555 + 0.0891337 - 0.633923 + 0.0324473)]
    [InlineData("Gmag,BP-RP", "12,2", 12 - (8 * 0.00522555) + (4 * 0.0891337) - (2 * 0.633923) + 0.0324473)]
    [InlineData("phot_g_mean_mag,bp_rp", "12,", 11.57)]
    [InlineData("phot_g_mean_mag,bp_rp", "12,7", 11.57)]
    [InlineData("Tmag,gmag", "NaN,12", double.NaN)]
    [InlineData("Tmag", "99.999", double.NaN)]
    public void Near_Magnitude_IsGivenOrEstimatedFromGaia(string columns, string values, double expected) =>
        Assert.Equal(expected, Assert.Single(Read($"ra,dec,{columns}\n10,20,{values}\n").Near(At(10, 20))).TessMagnitude ?? double.NaN, 9);

    [Fact]
    public void Near_ArtefactsDuplicatesAndRepeatedRows_AreDropped()
    {
        var catalog = Read("""
            ID,ra,dec,Tmag,disposition,duplicate_id
            1,10,20,12,,
            2,10.01,20,9,ARTIFACT,
            3,10.02,20,11,SPLIT,
            4,10.02,20,11,DUPLICATE,3
            1,10,20,12,,
            """);

        Assert.Equal(["TIC 3", "TIC 1"], catalog.Near(At(10, 20)).Select(star => star.Name));
        Assert.Equal(["TIC 4", "TIC 1"], catalog.Near(At(10, 20) with { Identity = Stamp.Identity with { Tic = new(4) } }).Select(star => star.Name));
    }

    [Fact]
    public void Near_GaiaNumbers_KeepEveryDigitAndTellNamesakesApartByPlace()
    {
        var catalog = Read("source_id,ra,dec\n4666498154837086209,10,20\n4666498154837080000,10.01,20\n4666498154837080000,10.02,20\n");

        Assert.Equal(["Gaia 4666498154837080000", "Gaia 4666498154837080000", "Gaia 4666498154837086209"], catalog.Near(At(10, 20)).Select(star => star.Name));
    }

    [Fact]
    public void Near_AnywhereOnTheSky_FindsJustTheStarsWithinTheMargin() =>
        Gen.Select(Gen.OneOf(0, 0.01, 123, 359.99), Gen.OneOf(-89.99, -66, 0, 45, 89.9), Gen.Select(Gen.Int[-150, 250], Gen.Int[-150, 250]).Array[60]).Check(
            sample =>
            {
                var file = At(sample.Item1, sample.Item2);
                var places = sample.Item3.Select(tenths => new StampPosition((tenths.Item1 + 0.5) / 10, (tenths.Item2 + 0.5) / 10)).ToArray();
                var rows = places.Select(file.Projection!.ToSky).Select((sky, i) => $"{i + 1},{(sky.RaDegrees + 360) % 360:R},{sky.DecDegrees:R}\n");
                var antipode = $"999,{(sample.Item1 + 180) % 360},{-sample.Item2}\n";

                var found = Read("tic,ra,dec\n" + antipode + string.Concat(rows)).Near(file).Select(star => (int)star.Tic!.Value.Value - 1);

                Assert.Equal(Enumerable.Range(0, places.Length).Where(i => places[i] is { X: > -6.5 and < 16.5, Y: > -6.5 and < 14.5 }), found.Order());
            },
            cases: 60);

    [Fact]
    public void Near_StarThatHasMovedOntoTheStamp_IsFound() =>
        Assert.Single(Read("tic,ra,dec,pmra,pmdec\n1,10,19.9,0,18500\n2,10,20,0,18500\n").Near(At(10, 20)), star => star.Name == "TIC 1");

    [Fact]
    public void Near_FileWithoutWcs_IsRefused() =>
        Assert.Equal(ProblemKind.MissingFact, Assert.Throws<InputException>(() => Read("ra,dec\n1,2\n").Near(Stamp with { Projection = null })).Kind);

    [Theory]
    [InlineData("x,y\n1,2\n", "stars.csv: it has no table with the columns ra and dec")]
    [InlineData("ra,dec\n", "stars.csv: it has a header but no stars")]
    [InlineData("ra;dec;pmra;pmdec\n10,5;20,5;1.234;0\n", "line 2: \"1.234\" in column \"pmra\" is ambiguous")]
    [InlineData("ra,dec\n10,5,20,5\n", "line 2: the row has 4 cells")]
    [InlineData("ra,dec,Tmag\n10,20,9\n10,2", "line 3: the row has fewer cells")]
    [InlineData("ra,dec\n10,20\n10,\n", "line 3: \"\" in column \"dec\" is not a position")]
    [InlineData("ra,dec\n10,95\n", "line 2: \"95\" in column \"dec\" is outside")]
    [InlineData("ra,dec,Tmag\n10,20,12.Mai\n", "line 2: \"12.Mai\" in column \"Tmag\" is not a number")]
    [InlineData("source_id,ra,dec\n4.6665E+18,10,20\n", "scientific notation")]
    [InlineData("ID,ra,dec,Tmag\n2.5E+08,10,20,9\n", "scientific notation")]
    [InlineData("ra,dec,pmra,pmdec\n10,20,5,5\n", "Add a column ref_epoch")]
    [InlineData("tic,source_id,ra,dec,pmra,pmdec\n1,2,10,20,5,5\n", "Add a column ref_epoch")]
    [InlineData("tic,ra,dec,pmra\n1,10,20,5\n", "only one of the columns")]
    [InlineData("ra [hours],dec\n10,20\n", "is in \"hours\"")]
    [InlineData("# - {name: ra, unit: rad}\n# - {name: dec}\nra dec\n1 1\n", "line 3: column \"ra\" is in \"rad\"")]
    [InlineData("# -\n#   name: pmra\n#   datatype: float64\n#   unit: arcsec.yr**-1\ntic,ra,dec,pmra,pmdec\n1,1,1,1,1\n", "Convert it to mas/yr")]
    public void Read_DamagedOrAmbiguousTable_NamesTheCause(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Read_AnyJumble_GivesACatalogueOrAnInputError() =>
        Gen.OneOf("ra,dec", "ra;dec", ",tic", ",pmra,pmdec", "1", "20", ",", ",", ";", " ", "\n", "\n", "\"", "#", ".", ":", "-", "e9").Array[0, 25].Check(
            pieces => Assert.True(Record.Exception(() => Read(string.Concat(pieces)).Near(Stamp)) is null or InputException, string.Concat(pieces)), cases: 1000);

    private static PixelFile At(double ra, double dec) => Stamp with { Projection = (TangentProjection)Stamp.Projection! with { Reference = new(ra, dec), ReferencePixel = new(5, 4) } };

    private Catalog Read(string text)
    {
        File.WriteAllText(folder.PathOf("stars.csv"), text);
        return Catalog.Read(folder.PathOf("stars.csv"));
    }
}
