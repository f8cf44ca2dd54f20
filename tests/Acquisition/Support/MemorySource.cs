namespace AdaptiveDoa.Acquisition.Tests;

internal sealed class MemorySource(Complex[][] samples) : ISampleSource
{
    private int next, blocks;

    /// <summary>The lengths of the blocks, over and over.</summary>
    public int[] Cuts { get; init; } = [100];

    public SampleLayout Layout { get; init; }

    public bool IsLive { get; init; }

    public float? ClipLevel { get; init; }

    /// <summary>The samples that have been captured but not yet delivered.</summary>
    public int Latency { get; init; }

    /// <summary>Sees each block last, and may change it or throw.</summary>
    public Action<SampleBlock>? Edit { get; init; }

    public Action? OnOpen { get; init; }

    public double NowSeconds => (next + Latency) / Rate;

    public StreamInfo Open(CancellationToken cancellation)
    {
        OnOpen?.Invoke();
        return new StreamInfo(samples.Length, Rate, 100e6) { ClipLevel = ClipLevel };
    }

    public bool Read(SampleBlock block, CancellationToken cancellation)
    {
        if (next == samples[0].Length)
            return false;
        Fill(block, samples, next, Math.Min(Cuts[blocks++ % Cuts.Length], samples[0].Length - next), Layout);
        (block.FirstSample, block.CaptureSeconds, block.Time) = (next, next / Rate, DateTimeOffset.UnixEpoch.AddYears(50).AddMilliseconds(next));
        next += block.Count;
        Edit?.Invoke(block);
        return true;
    }

    public void Dispose()
    {
    }
}
