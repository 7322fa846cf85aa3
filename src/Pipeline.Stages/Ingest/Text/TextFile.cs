using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Ingest.Text;

/// <summary>What a file's first bytes show it to be.</summary>
internal enum FileFormat
{
    PlainText,
    Xml,
    Fits,
}

/// <summary>A user's text file, in whatever encoding it was saved, gzipped or not, with any line ends. It may be a pipe.</summary>
internal sealed class TextFile : IDisposable
{
    /// <summary>The longest line, and the longest file read whole, in characters. It keeps a wrong file from filling the memory.</summary>
    public const int MaxLength = 1 << 22;

    private const int SampleBytes = 1 << 18;

    private readonly StreamReader reader;
    private readonly uint unpackedLength;
    private readonly char[] buffer = new char[1 << 14];
    private readonly StringBuilder pending = new();
    private int start;
    private int end;
    private bool afterReturn;

    private TextFile(string path, Stream stream, Encoding encoding, uint unpackedLength)
    {
        Path = path;
        this.unpackedLength = unpackedLength;
        reader = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
    }

    /// <summary>The path as the user gave it, for messages.</summary>
    public string Path { get; }

    public FileFormat Format { get; private init; }

    /// <summary>The one-based number of the line last read.</summary>
    public int LineNumber { get; private set; }

    /// <summary>Whether the file is not Unicode, so that its accented letters are a guess (Windows-1252).</summary>
    public bool CodePageAssumed => reader.CurrentEncoding.IsSingleByte;

    /// <exception cref="InputException">The file cannot be opened, or is not plain text.</exception>
    public static TextFile Open(string path)
    {
        var file = OpenAnyFormat(path);
        if (file.Format == FileFormat.PlainText)
        {
            return file;
        }

        file.Dispose();
        throw TextEncoding.NotText(path, file.Format == FileFormat.Fits ? "a FITS file" : "XML, such as a VOTable");
    }

    /// <summary>Opens a file of any <see cref="FileFormat"/>, so that a pipe need not be opened twice to learn which it is.</summary>
    /// <exception cref="InputException">The file cannot be opened, or is of none of them.</exception>
    public static TextFile OpenAnyFormat(string path)
    {
        Stream? stream = null;
        try
        {
            var stored = File.OpenRead(path);
            stream = stored;
            var sampled = new SampledStream(stream, SampleBytes);
            var unpackedLength = 0u;
            if (sampled.Sample is [0x1F, 0x8B, ..])
            {
                unpackedLength = GzipTrailerLength(stored);
                stream = new GZipStream(sampled, CompressionMode.Decompress);
                sampled = new SampledStream(stream, SampleBytes);
            }

            var isFits = sampled.Sample.StartsWith("SIMPLE  ="u8);
            var encoding = isFits ? Encoding.Latin1 : TextEncoding.Detect(path, sampled.Sample, whole: sampled.Sample.Length < SampleBytes);
            var isXml = StartsAsXml(encoding.GetString(sampled.Sample[..Math.Min(sampled.Sample.Length, 1024)]).TrimStart('\uFEFF').TrimStart());
            var file = new TextFile(path, sampled, encoding, unpackedLength) { Format = isFits ? FileFormat.Fits : isXml ? FileFormat.Xml : FileFormat.PlainText };
            stream = null;
            return file;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException)
        {
            throw Unreadable(path, e);
        }
        finally
        {
            stream?.Dispose();
        }
    }

    /// <summary>The rest of the file, each line ended by a line feed.</summary>
    public string ReadToEnd()
    {
        var text = new StringBuilder();
        while (ReadLine() is { } line)
        {
            if (text.Append(line).Append('\n').Length > MaxLength)
            {
                throw new InputException(ProblemKind.Malformed, Path, "it holds over 4 million characters", "Check that this is the file you meant.");
            }
        }

        return text.ToString();
    }

    /// <summary>The next line without its ending; null at the end of the file.</summary>
    public string? ReadLine()
    {
        pending.Clear();
        while (start < end || Refill())
        {
            var rest = buffer.AsSpan(start..end);
            var secondHalfOfBreak = afterReturn && rest[0] == '\n';
            afterReturn = false;
            if (secondHalfOfBreak)
            {
                start++;
                continue;
            }

            var stop = rest.IndexOfAny('\n', '\r');
            pending.Append(stop < 0 ? rest : rest[..stop]);
            start += stop < 0 ? rest.Length : stop + 1;
            if (pending.Length > MaxLength)
            {
                throw Fault(LineNumber + 1, "it is over 4 million characters long", "Check that this is the file you meant.");
            }

            if (stop >= 0)
            {
                afterReturn = rest[stop] == '\r';
                return FinishLine();
            }
        }

        return pending.Length > 0 ? FinishLine() : null;
    }

    /// <summary>The next characters as they are, line ends and all; none at the end of the file.</summary>
    public int Read(Span<char> characters)
    {
        var count = start < end || Refill() ? Math.Min(characters.Length, end - start) : 0;
        buffer.AsSpan(start, count).CopyTo(characters);
        start += count;
        return count;
    }

    /// <summary>An error that names this file and one of its lines.</summary>
    public InputException Fault(int line, string cause, string remedy) => new(ProblemKind.Malformed, $"{Path}, line {line}", cause, remedy);

    public void Dispose() => reader.Dispose();

    private static bool StartsAsXml(string text) =>
        text is ['<', '?' or '!', ..] || (text is ['<', ..] && text.Split(' ', '>', '\r', '\n')[0].EndsWith("VOTABLE", StringComparison.Ordinal));

    private string FinishLine()
    {
        LineNumber++;

        // Files joined with cat carry byte-order marks in mid-file, and old Windows tools end a file with Ctrl-Z.
        return pending.ToString().Trim('\uFEFF', '\u001A');
    }

    private bool Refill()
    {
        try
        {
            start = 0;
            end = reader.Read(buffer);

            // GZipStream ends without complaint when its input is cut short.
            var isCut = end == 0 && unpackedLength != 0 && unpackedLength != unchecked((uint)reader.BaseStream.Position);
            return isCut ? throw new InvalidDataException() : end > 0;
        }
        catch (Exception e) when (e is IOException or InvalidDataException)
        {
            throw Unreadable(Path, e);
        }
    }

    /// <summary>The unpacked length that ends a gzip file, modulo 2³²; zero where it cannot be told.</summary>
    private static uint GzipTrailerLength(FileStream stored)
    {
        Span<byte> trailer = stackalloc byte[4];
        return stored.CanSeek && RandomAccess.Read(stored.SafeFileHandle, trailer, Math.Max(0, stored.Length - 4)) == 4 ? BinaryPrimitives.ReadUInt32LittleEndian(trailer) : 0;
    }

    private static InputException Unreadable(string path, Exception e) => e switch
    {
        FileNotFoundException or DirectoryNotFoundException or ArgumentException => new(ProblemKind.Unreadable, path, "there is no such file", "Check the path.", e),
        InvalidDataException => new(ProblemKind.Malformed, path, "its gzip data are damaged, cut short or joined from several files", "Download it again, or unpack it with gunzip.", e),
        _ when Directory.Exists(path) => new(ProblemKind.Unreadable, path, "it is a folder", "Name a file in it.", e),
        _ => new(ProblemKind.Unreadable, path, $"it cannot be read ({e.Message.TrimEnd('.')})", "Check its permissions.", e),
    };
}
