using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation;

namespace AdaptiveDoa.Engine.Configuration;

public sealed record EstimationSettings
{
    [Description(
        "Maximum likelihood, the peaks of a spectrum, the roots that a line allows, or sparse Bayesian learning."
    )]
    public EstimationMethod Method { get; init; }

    [Description("Forward-backward averaging, for every method but ml and sparse.")]
    public bool ForwardBackward { get; init; }

    [Description("Spatial smoothing over this many overlapping parts of a line, for every method but ml and sparse.")]
    [Range(1, Limits.Antennas)]
    public int Subarrays { get; init; } = 1;

    [Description("The snapshots in a dwell, counted after a band's decimation.")]
    [Range(1, 1 << 30)]
    public int DwellSnapshots { get; init; } = 512;

    [Description("The most sources sought in a band.")]
    [Range(1, Limits.Sources)]
    public int MaxSources { get; init; } = 3;

    [Description(
        "The azimuths searched, as [from, to]. When absent: "
            + "[0, 360], or [-90, 90] for a ula, or all of a measured table."
    )]
    [Length(2, 2), Range(-360.0, 720.0)]
    public IReadOnlyList<double>? AzimuthRangeDeg { get; init; }

    [Description(
        "The elevations searched, as [from, to]; a range makes the search two-dimensional. When absent: "
            + "the horizon, or a measured table's elevation nearest to it."
    )]
    [Length(2, 2), Range(-90.0, 90.0)]
    public IReadOnlyList<double>? ElevationRangeDeg { get; init; }

    [Description(
        "The chance that one search of noise alone, a scan or a fixed dwell, finds a source. A track needs more."
    )]
    [Range(1e-12, 0.1)]
    public double FalseAlarmRate { get; init; } = 1e-4;

    [Description("How long a track outlives its source.")]
    [Range(0.0, 3600.0)]
    public double CoastSeconds { get; init; } = 1.2;

    internal EstimationOptions ToOptions(CalibrationSettings calibration) =>
        new()
        {
            Method = Method,
            ForwardBackward = ForwardBackward,
            Subarrays = Subarrays,
            MaxSources = MaxSources,
            FalseAlarmRate = FalseAlarmRate,
            CoastSeconds = CoastSeconds,
            LearnGains = calibration.Learn,
        };
}
