using AdaptiveDoa.Acquisition.Accumulation;
using AdaptiveDoa.Acquisition.Bands;
using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition;

/// <summary>One band's progress toward its next dwell. Snapshots and samples are counted from the last flush.</summary>
internal sealed class BandState
{
    // A band's filter takes 60 dB off anything further from its centre than this, in units of its snapshot rate.
    private const double Reach = 0.6;

    private readonly int dwellSnapshots;
    private long firstSnapshot;

    public BandState(Band? band, StreamInfo stream, AcquisitionOptions options, SampleKernels kernels)
    {
        dwellSnapshots = options.DwellSnapshots;
        OffsetHz = band?.OffsetHz ?? 0;
        Decimation = band?.Decimation(stream.SampleRateHz) ?? 1;
        var centre = OffsetHz / stream.SampleRateHz;
        var filtered = Decimation > 1 ? new RowCovariance(stream.Channels, kernels) : null;
        Filter = filtered is null ? null : new BandFilter(centre, Decimation, stream.Channels, filtered, kernels);
        Sums = filtered ?? CovarianceAccumulator.ForStream(stream.Channels, kernels);
        // Elsewhere the mean is not the receivers' offset, but a signal that decimation has folded onto zero.
        RemovesMean = options.RemoveDc && Math.Abs(centre) * Decimation < Reach;
    }

    public double OffsetHz { get; }

    public int Decimation { get; }

    public CovarianceAccumulator Sums { get; }

    /// <summary>Null when the band is the whole stream.</summary>
    public BandFilter? Filter { get; }

    public bool RemovesMean { get; }

    public bool Clipped { get; set; }

    /// <summary>The samples that complete the dwell.</summary>
    public long EndSample => Filter?.SamplesFor(firstSnapshot + dwellSnapshots) ?? firstSnapshot + dwellSnapshots;

    public double MiddleSample => (firstSnapshot + dwellSnapshots / 2.0) * Decimation + (Filter?.Delay ?? 0);

    /// <summary>Starts a dwell at the next snapshot.</summary>
    public void NextDwell()
    {
        firstSnapshot += Sums.Snapshots;
        Sums.Clear();
        Clipped = false;
    }

    public void Flush()
    {
        NextDwell();
        firstSnapshot = 0;
    }
}
