using Photometry.Fits;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Output.Library;

/// <summary>A result's header, tables and images by name. They are read from its FITS form, so whatever is added to the file is here too.</summary>
internal sealed record ResultContents(FitsHeader Header, Dictionary<string, ResultTable> Tables, Dictionary<string, double[,]> Images)
{
    public static ResultContents Of(TargetResult result)
    {
        using var stream = new MemoryStream();
        ResultWriter.Write(new FitsWriter(stream), result);
        stream.Position = 0;

        using var reader = new FitsReader(stream);
        reader.MoveNext();
        var contents = new ResultContents(reader.Header, new(StringComparer.OrdinalIgnoreCase), new(StringComparer.OrdinalIgnoreCase));
        while (reader.MoveNext())
        {
            contents.Add(reader);
        }

        return contents;
    }

    private void Add(FitsReader reader)
    {
        var name = reader.Header.Text("EXTNAME");
        if (reader.Table is { } table)
        {
            Tables.TryAdd(name, new(table.RowCount));
            Tables[name].Add(table, reader.ReadAllRows());
        }
        else if (reader.ImageDimensions is [var width, .., _])
        {
            // A cube's planes follow one another down the rows.
            var pixels = reader.ReadImage();
            var image = new double[pixels.Length / width, width];
            Buffer.BlockCopy(pixels, 0, image, 0, pixels.Length * sizeof(double));
            Images.TryAdd(name, image);
        }
    }
}
