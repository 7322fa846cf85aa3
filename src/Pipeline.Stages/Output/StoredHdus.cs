using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Output;

/// <summary>The extensions of one of our files, by name. Those that this release does not know are skipped.</summary>
internal sealed class StoredHdus
{
    private readonly Dictionary<string, StoredTable> tables = [];
    private readonly Dictionary<string, double[]> images = [];
    private readonly List<StoredTable> neighbours = [];
    private readonly List<double[]> differences = [];

    /// <summary>Reads and verifies from the reader's current HDU on; without <paramref name="series"/>, not the long tables.</summary>
    public StoredHdus(FitsReader reader, string path, bool series)
    {
        do
        {
            Count++;
            var name = reader.Header.GetString("EXTNAME");
            var isLong = name is "LIGHTCURVE" or "NEIGHBOURS";
            if (reader.Table is { } table && (isLong || name is StarsHdu.Name or ScatterHdu.Name or WarningsHdu.Name or DifferenceHdus.Signals or DifferenceHdus.Depths))
            {
                var stored = new StoredTable(table, series || !isLong ? reader.ReadAllRows() : default);
                tables.TryAdd(name!, stored);
                if (name == "NEIGHBOURS")
                {
                    neighbours.Add(stored);
                }
            }
            else if (name is "APERTURE" or "MEDIAN" or "MODEL" or "TARGET_PRF" or DifferenceHdus.Image && reader.ImageDimensions is [var width, var height])
            {
                Shape = images.Count == 0 || Shape == new StampShape(width, height) ? new(width, height) : throw StoredCards.Lacks($"{name} image");
                var image = reader.ReadImage();
                images.TryAdd(name, image);
                if (name == DifferenceHdus.Image)
                {
                    differences.Add(image);
                }
            }

            if (series || !isLong)
            {
                FitsOpener.Verify(reader, path);
            }
        }
        while (reader.MoveNext());
    }

    /// <summary>The number of extensions, known or not.</summary>
    public int Count { get; }

    public StampShape Shape { get; }

    public IReadOnlyList<StoredTable> Neighbours => neighbours;

    public IReadOnlyList<double[]> Differences => differences;

    public StoredTable Table(string name) => tables.GetValueOrDefault(name) ?? throw StoredCards.Lacks($"{name} table");

    /// <summary>Empty if the file has no such image.</summary>
    public double[] OptionalImage(string name) => images.GetValueOrDefault(name) ?? [];

    public double[] Image(string name) => images.GetValueOrDefault(name) ?? throw StoredCards.Lacks($"{name} image");
}
