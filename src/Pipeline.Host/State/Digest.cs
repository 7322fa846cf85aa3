using System.Buffers;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Pipeline.Host.State;

/// <summary>XXH3 hashes, as 16 hexadecimal digits. They notice accidents, not forgery.</summary>
internal static class Digest
{
    public static ulong Number(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));

    public static string Of(string text) => Hex(Number(text));

    public static string OfFile(string path)
    {
        using var file = File.OpenHandle(path);
        return Of(file, long.MaxValue);
    }

    /// <summary>The digest of the start of a file.</summary>
    public static string Of(SafeFileHandle file, long length)
    {
        var hash = new XxHash3();
        var buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
        long offset = 0;
        while (offset < length && RandomAccess.Read(file, buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - offset)), offset) is > 0 and var count)
        {
            hash.Append(buffer.AsSpan(0, count));
            offset += count;
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return Hex(hash.GetCurrentHashAsUInt64());
    }

    private static string Hex(ulong hash) => hash.ToString("x16", CultureInfo.InvariantCulture);
}
