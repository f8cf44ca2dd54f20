using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tracking;

/// <summary>The dwell or scan that estimates come from, and how far it can be trusted.</summary>
internal readonly record struct Evidence(NetworkSetting Setting, double Seconds)
{
    /// <summary>The fit is poor. A scan during which a source started is, and can show it in the wrong place.</summary>
    public bool Doubtful { get; init; }

    /// <summary>The fit is poorer than it has lately been, so something has just changed.</summary>
    public bool Disturbed { get; init; }

    /// <summary>A single dwell has placed a newcomer. It says nothing of the tracks that it was not made for.</summary>
    public bool IsGlance { get; init; }

    /// <summary>It is a whole scan, and not the first.</summary>
    public bool FollowsAScan { get; init; }

    /// <summary>A scan that is not sound speaks only for the tracks that are already confirmed.</summary>
    public bool IsSound => !Doubtful && !Disturbed;

    public DwellMode Mode => Setting.Mode;
}
