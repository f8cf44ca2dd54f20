using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;

namespace AdaptiveDoa.Adaptation;

public sealed record AdaptationOptions
{
    public FocusMethod Method { get; init; } = FocusMethod.Crb;

    /// <summary>S: the longest wait between scans, in snapshots.</summary>
    public long RescanSnapshots { get; init; } = 50_000;

    /// <summary>A matrix to hold for good, in place of scanning and focusing.</summary>
    public CombiningMatrix? Static { get; init; }
}
