namespace Pipeline.Stages.Ingest.Text;

/// <summary>Shows the first bytes of a stream and then reads it from the start, without seeking. It owns the stream.</summary>
internal sealed class SampledStream : ForwardStream
{
    private readonly ReadOnlyMemory<byte> sample;
    private long position;

    public SampledStream(Stream inner, int sampleBytes)
        : base(inner)
    {
        var buffer = GC.AllocateUninitializedArray<byte>(sampleBytes);
        sample = buffer.AsMemory(0, inner.ReadAtLeast(buffer, sampleBytes, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Sample => sample.Span;

    public override long Position { get => position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (position < sample.Length)
        {
            count = Math.Min(count, sample.Length - (int)position);
            Sample.Slice((int)position, count).CopyTo(buffer.AsSpan(offset));
        }
        else
        {
            count = Inner.Read(buffer, offset, count);
        }

        position += count;
        return count;
    }
}
