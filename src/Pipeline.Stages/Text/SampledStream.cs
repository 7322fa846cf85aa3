namespace Pipeline.Stages.Text;

/// <summary>Shows the first bytes of a stream and then reads it from the start, without seeking. It owns the stream.</summary>
internal sealed class SampledStream : Stream
{
    private readonly Stream _inner;
    private readonly ReadOnlyMemory<byte> _sample;
    private int _replayed;

    public SampledStream(Stream inner, int sampleBytes)
    {
        var buffer = GC.AllocateUninitializedArray<byte>(sampleBytes);
        _inner = inner;
        _sample = buffer.AsMemory(0, inner.ReadAtLeast(buffer, sampleBytes, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Sample => _sample.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_replayed == _sample.Length)
        {
            return _inner.Read(buffer, offset, count);
        }

        count = Math.Min(count, _sample.Length - _replayed);
        Sample.Slice(_replayed, count).CopyTo(buffer.AsSpan(offset));
        _replayed += count;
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
            _inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
