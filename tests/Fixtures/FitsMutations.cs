using System.Text;

namespace Jointphot.Fixtures;

/// <summary>Damages a FITS file in seeded ways, and holds a reader to a cap on memory and time.</summary>
internal static class FitsMutations
{
    /// <summary>The files are tens of kilobytes; a size taken on trust from a mutated header would be far above this.</summary>
    private const long AllocationCap = 8 << 20;

    private static readonly TimeSpan HangGuard = TimeSpan.FromMinutes(5);

    private static readonly string[] Values =
    [
        "", "0", "1", "2", "-1", "3", "999", "1000", "4000000", "65536", "2147483647", "2147483648", "9223372036854775807", "-9223372036854775808",
        "99999999999999999999", "1.5", "1D308", "1E-320", "1E999", "NaN", "T", "F", "''", "'", "'&'", "'text'", "(1, 2)", "-64", "64",
        "'0E'", "'4D'", "'8A'", "'1PE(9)'", "'32X'", "'4B'", "'2I'", "'1C'", "'4L'", "'2000000000E'", "'99999999999D'", "'E'", "'J'", "'K'",
        "'(0,0)'", "'(1,1)'", "'(5,7)'", "'(35)'", "'(65536,65536)'", "'(-5,-7)'", "'(,)'", "'IMAGE'", "'BINTABLE'", "'TABLE'", "'FLUX'", "'TIME'",
    ];

    private static readonly string[] Keywords = ["END", "CONTINUE", "HIERARCH", "PCOUNT", "GCOUNT", "GROUPS", "TSCAL1", "TZERO2", "TNULL2", "TDIM1", "BSCALE", "BLANK", "A_ORDER"];

    private static readonly string[] SizeStems = ["NAXIS", "BITPIX", "PCOUNT", "GCOUNT", "TF", "TDIM"];

    /// <summary>Calls <paramref name="read"/>, which gives a word for the outcome, on each case. Counts the outcomes.</summary>
    public static async Task<Dictionary<string, int>> Run(byte[] sound, int cases, Func<byte[], string> read)
    {
        var outcomes = new Dictionary<string, int>();

        // Without checksums, damage reaches the code behind them.
        byte[][] originals = [sound, RawFits.Without(sound, "CHECKSUM", "DATASUM")];
        int[][] cards = [.. originals.Select(RawFits.CardOffsets)];
        read(sound);
        await Task.Run(() =>
        {
            for (var seed = 0; seed < cases; seed++)
            {
                var which = seed % 4 == 0 ? 0 : 1;
                var file = Mutate(originals[which], cards[which], new Random(seed));
                var before = GC.GetAllocatedBytesForCurrentThread();
                var outcome = "";
                var escaped = Record.Exception(() => outcome = read(file));
                var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                Assert.True(escaped is null, $"Seed {seed}: {escaped}");
                Assert.True(allocated < AllocationCap, $"Seed {seed} allocated {allocated} bytes.");
                outcomes[outcome] = outcomes.GetValueOrDefault(outcome) + 1;
            }
        }).WaitAsync(HangGuard);
        return outcomes;
    }

    private static byte[] Mutate(byte[] original, int[] cards, Random random)
    {
        var file = original.ToArray();
        var sizes = Array.FindAll(cards, at => SizeStems.Any(stem => original.AsSpan(at).StartsWith(Encoding.ASCII.GetBytes(stem))));
        T Any<T>(T[] items) => items[random.Next(items.Length)];
        void Put(int at, string text, int width) => Encoding.ASCII.GetBytes(text.PadRight(width)).CopyTo(file, at);

        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            switch (random.Next(7))
            {
                case 0: Put(Any(sizes) + 10, Any(Values), 70); break;
                case 1 or 2: Put(Any(cards) + 10, Any(Values), 70); break;
                case 3: Put(Any(cards), random.Next(2) == 0 ? Any(Keywords) : "", 8); break;
                case 4: file[Any(cards) + random.Next(30)] = (byte)random.Next(256); break;
                case 5: random.NextBytes(file.AsSpan(random.Next(file.Length - 16), 16)); break;
                default: Array.Copy(original, Any(cards), file, Any(cards), 80); break;
            }
        }

        file = random.Next(8) == 0 ? file[..(random.Next(2) == 0 ? random.Next(file.Length) : RawFits.Block * random.Next(file.Length / RawFits.Block))] : file;
        if (random.Next(4) != 0 || file.Length == 0)
        {
            return file;
        }

        file = RawFits.Gzip(file);
        file[random.Next(file.Length)] ^= (byte)(random.Next(4) == 0 ? 0x10 : 0);
        return random.Next(4) == 0 ? file[..random.Next(file.Length)] : file;
    }
}
