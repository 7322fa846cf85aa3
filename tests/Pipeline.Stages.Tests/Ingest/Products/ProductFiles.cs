using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Tests.Ingest.Products;

/// <summary>Builds FITS files whose every card a test can set or remove.</summary>
internal static class ProductFiles
{
    public static FitsHeader Header(Dictionary<string, object> cards)
    {
        var header = new FitsHeader();
        foreach (var (keyword, value) in cards)
        {
            _ = value switch
            {
                string text => header.Add(keyword, text),
                bool truth => header.Add(keyword, truth),
                double real => header.Add(keyword, real),
                _ => header.Add(keyword, Convert.ToInt64(value, null)),
            };
        }

        return header;
    }

    public static byte[] Bytes(Action<FitsWriter> write)
    {
        using var stream = new MemoryStream();
        write(new FitsWriter(stream));
        return stream.ToArray();
    }

    /// <summary>A file of a primary header and one table.</summary>
    public static byte[] Table(Dictionary<string, object> primary, Dictionary<string, object> extension, params FitsColumnData[] columns) => Bytes(writer =>
    {
        writer.WriteHeader(Header(primary));
        writer.WriteTable(Header(extension), columns);
    });

    /// <summary>Saves bytes and gives their path.</summary>
    public static string Save(this ScratchFolder folder, byte[] bytes, string name = "star.fits")
    {
        var path = folder.PathOf(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    /// <summary>Asserts a refusal of a kind, whose message has each of the given words.</summary>
    public static InputException Refused(ProblemKind kind, Func<object> read, params string[] words)
    {
        var error = Assert.Throws<InputException>(read);
        Assert.True(kind == error.Kind, $"{error.Kind}, not {kind}: {error.Message}");
        Assert.All(words, word => Assert.Contains(word, error.Message, StringComparison.Ordinal));
        return error;
    }
}
