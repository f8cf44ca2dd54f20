using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tracking;

/// <summary>The dwell or scan that estimates come from, and how far it can be trusted.</summary>
internal readonly record struct Evidence(NetworkSetting Setting, double Seconds)
{
    /// <summary>The fit is poor. A scan during which a source started is, and can show it in the wrong place.</summary>
    public bool Doubtful { get; init; }

    /// <summary>The fit is much poorer than it has lately been, so something has just changed.</summary>
    public bool Disturbed { get; init; }

    public DwellMode Mode => Setting.Mode;
}
