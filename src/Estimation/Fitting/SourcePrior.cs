using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>
/// What is known of a source before a fit. It keeps the fit determined when sources cross or outnumber the channels;
/// a source's own prior is taken out again before its estimate is reported.
/// </summary>
internal sealed record SourcePrior(Direction Mean, Arc Variance)
{
    /// <summary>Radians of arc a second, which place the source at each dwell of a scan.</summary>
    public Arc Rate { get; init; }

    public double Power { get; init; }

    /// <summary>How firmly the power is known, as a number of snapshots.</summary>
    public double PowerWeight { get; init; }

    public int? TrackKey { get; init; }

    public bool Confirmed { get; init; }
}
