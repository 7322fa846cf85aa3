namespace Pipeline.Stages.Ingest.Text;

/// <summary>Shows the first bytes of a stream and then reads it from the start, without seeking. It owns the stream.</summary>
internal sealed class SampledStream : Stream
{
    private readonly Stream inner;
    private readonly ReadOnlyMemory<byte> sample;
    private long position;

    public SampledStream(Stream inner, int sampleBytes)
    {
        var buffer = GC.AllocateUninitializedArray<byte>(sampleBytes);
        this.inner = inner;
        sample = buffer.AsMemory(0, inner.ReadAtLeast(buffer, sampleBytes, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Sample => sample.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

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
            count = inner.Read(buffer, offset, count);
        }

        position += count;
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
