namespace AdaptiveDoa.Acquisition;

/// <summary>A narrow part of the stream, centred <paramref name="OffsetHz"/> from the receiver's frequency.</summary>
internal sealed record Band(double OffsetHz, double BandwidthHz)
{
    /// <summary>Samples of the stream for each snapshot of the band.</summary>
    public int Decimation(double sampleRateHz) => (int)Math.Floor(sampleRateHz / BandwidthHz + 1e-9);
}
