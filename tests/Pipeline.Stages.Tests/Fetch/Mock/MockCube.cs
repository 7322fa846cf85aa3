using System.Buffers.Binary;
using System.Globalization;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Tests.Fetch.Mock;

/// <summary>A constant star in a <see cref="MockCube"/>, at a one-based CCD position.</summary>
internal sealed record CubeStar(long Tic, double Column, double Row, double Magnitude = 11);

/// <summary>A sparse cube of camera 2, CCD 1, laid out as astrocut's documents say. Only what is painted takes room.</summary>
internal sealed record MockCube
{
    public const string FileName = "tess-s0013-2-1-cube.fits";

    private const int Columns = 2136;
    private const int Rows = 2078;
    private const int PixelsStart = 2 * RawFits.Block;
    private const double LiveSeconds = 720 * 1.98;

    private static readonly Dictionary<string, double> WcsNumbers = new[]
    {
        ("CRVAL1", 290), ("CRVAL2", -62), ("CRPIX1", 1045), ("CRPIX2", 1001), ("CD1_1", 0.0053), ("CD1_2", 0.0022), ("CD2_1", -0.0021), ("CD2_2", 0.0054),
        ("A_ORDER", 2), ("B_ORDER", 2), ("A_2_0", 2e-5), ("A_1_1", -1.5e-5), ("B_0_2", -1.8e-5),
    }.ToDictionary();

    public int Frames { get; init; } = 12;

    public int Sector { get; init; } = 13;

    /// <summary>Whether a frame has a WCS. As in real cubes, the first and the middle one have none.</summary>
    public Func<int, bool> IsSolved { get => field ?? (frame => frame > 0 && frame != Frames / 2); init; }

    /// <summary>Changes a cell of the table of frames, given its keyword, its frame and its usual value.</summary>
    public Func<string, int, double, double> Cell { get; init; } = (_, _, value) => value;

    /// <summary>A keyword that the table lacks.</summary>
    public string? Without { get; init; }

    public static CcdWcs Wcs { get; } = CcdWcs.Of(
        WcsNumbers.Aggregate(new FitsHeader().Add("CTYPE1", "RA---TAN-SIP").Add("CTYPE2", "DEC--TAN-SIP"), (cards, card) => cards.Add(card.Key, card.Value)))!;

    public static SkyPosition SkyAt(double column, double row) => Wcs.ForStamp(new(0, 0)).ToSky(new(column, row));

    public static string Catalog(IEnumerable<CubeStar> stars) => "ID,ra,dec,Tmag\n" + string.Concat(stars.Select(star => string.Create(
        CultureInfo.InvariantCulture, $"{star.Tic},{SkyAt(star.Column, star.Row).RaDegrees},{SkyAt(star.Column, star.Row).DecDegrees},{star.Magnitude}\n")));

    public static object[] TicRows(IEnumerable<CubeStar> stars) =>
    [
        .. stars.Select(
            star => new { ID = star.Tic, ra = SkyAt(star.Column, star.Row).RaDegrees, dec = SkyAt(star.Column, star.Row).DecDegrees, Tmag = star.Magnitude }),
    ];

    /// <summary>Writes it with Gaussian stars, each on its own patch of noisy sky.</summary>
    public string Write(string path, params CubeStar[] stars)
    {
        using (var file = File.Create(path))
        {
            file.Write(RawFits.EmptyPrimary("EXTEND  = T", "SIMDATA = T", "TELESCOP= 'TESS'", $"SECTOR  = {Sector}", "CAMERA  = 2", "CCD     = 1"));
            file.Write(RawFits.Hdu(
                ["XTENSION= 'IMAGE'", "BITPIX  = -32", "NAXIS   = 4", "NAXIS1  = 2", $"NAXIS2  = {Frames}", $"NAXIS3  = {Columns}", $"NAXIS4  = {Rows}"], []));
            file.Position += ((8L * Frames * Columns * Rows) + RawFits.Block - 1) / RawFits.Block * RawFits.Block;
            file.Write(Table());
        }

        var random = new Random(1);
        foreach (var star in stars)
        {
            Paint(path, (int)star.Column - 9, (int)star.Row - 9, 20, (column, row, _) => Noisy(100 + stars.Sum(other => Light(other, column, row))));
        }

        return path;

        double Noisy(double rate) =>
            rate + (Math.Sqrt(rate / LiveSeconds) * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble()));
    }

    /// <summary>Sets a square of pixels from their one-based column and row and their frame. Each error is 1.</summary>
    public void Paint(string path, int left, int low, int side, Func<int, int, int, double> rate)
    {
        using var file = File.OpenHandle(path, access: FileAccess.Write, share: FileShare.ReadWrite);
        var bytes = new byte[8 * side * Frames];
        for (var row = low; row < low + side; row++)
        {
            for (var i = 0; i < side * Frames; i++)
            {
                BinaryPrimitives.WriteSingleBigEndian(bytes.AsSpan(8 * i), (float)rate(left + (i / Frames), row, i % Frames));
                BinaryPrimitives.WriteSingleBigEndian(bytes.AsSpan((8 * i) + 4), 1);
            }

            RandomAccess.Write(file, bytes, PixelsStart + (8L * Frames * (((row - 1L) * Columns) + left - 1)));
        }
    }

    private static double Light(CubeStar star, int column, int row) =>
        TessMagnitude.ToRate(star.Magnitude) * Math.Exp(-(Math.Pow(column - star.Column, 2) + Math.Pow(row - star.Row, 2)) / (2 * 0.72)) / (2 * Math.PI * 0.72);

    private byte[] Table()
    {
        var frames = Enumerable.Range(0, Frames).ToArray();
        FitsColumnData Numbers(string keyword, Func<int, double> value) =>
            FitsColumnData.Doubles(keyword, Array.ConvertAll(frames, frame => Cell(keyword, frame, value(frame))));
        FitsColumnData Text(string keyword, string value) => FitsColumnData.Strings(keyword, Array.ConvertAll(frames, frame => IsSolved(frame) ? value : ""));
        (string Keyword, Func<int, double> Value)[] series =
        [
            ("TSTART", frame => 1654 + (frame / 48.0)), ("TSTOP", frame => 1654 + ((frame + 1) / 48.0)), ("BARYCORR", _ => 0.004), ("DQUALITY", _ => 0),
            ("TIMEDEL", _ => 1 / 48.0), ("NREADOUT", _ => 720), ("INT_TIME", _ => 1.98), ("DEADC", _ => 0.792),
            ("READNOIA", _ => 7), ("READNOIB", _ => 8), ("READNOIC", _ => 9), ("READNOID", _ => 10),
            .. WcsNumbers.Select(card => (card.Key, (Func<int, double>)(frame => IsSolved(frame) ? card.Value : double.NaN))),
        ];
        using var stream = new MemoryStream();
        var writer = new FitsWriter(stream);
        writer.WriteHeader(new());
        writer.WriteTable(new(), [
            .. series.Where(column => column.Keyword != Without).Select(column => Numbers(column.Keyword, column.Value)),
            Text("CTYPE1", "RA---TAN-SIP"), Text("CTYPE2", "DEC--TAN-SIP")]);
        return stream.ToArray()[RawFits.Block..];
    }
}
