using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// Notices bursts, placed or not. A scan that places them best hears weak sources less well, so it is used only while
/// there are some.
/// </summary>
internal sealed class RecentBursts(int bands)
{
    private const double RememberedSeconds = 30;

    private readonly bool[] wasUnplaced = new bool[bands];
    private double until = double.NegativeInfinity;

    public bool Any { get; private set; }

    /// <param name="dwell">Any dwell.</param>
    /// <param name="result">What it gave.</param>
    /// <param name="tracker">Its band's tracks, after it.</param>
    public void Observe(Dwell dwell, DwellResult result, Tracker tracker)
    {
        var hasEnded = wasUnplaced[dwell.Band] && !result.Unexplained && !result.HasNewcomer;
        for (var k = 0; k < tracker.Tracks.Count; k++)
            hasEnded |= tracker.Tracks[k] is { IsPastBurst: true, IsStrong: true };

        // A source that only a whole scan could place has started a track, and has not ended.
        wasUnplaced[dwell.Band] = result.Suspects.Count > 0 && !tracker.Started;
        if (hasEnded)
            until = dwell.Seconds + RememberedSeconds;
        Any = dwell.Seconds < until;
    }
}
