using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// Notices bursts that end before they are placed. A Φ that places them better hears weak sources less well, so it is
/// used only after one has been lost, and for as long as others follow.
/// </summary>
internal sealed class LostBursts(int bands)
{
    private const double RememberedSeconds = 30;

    private readonly bool[] wasUnplaced = new bool[bands];
    private double until = double.NegativeInfinity;

    public bool AreRecent { get; private set; }

    /// <param name="dwell">Any dwell.</param>
    /// <param name="result">What it gave.</param>
    /// <param name="hasStartedTrack">Whether a source was found after all, by the scan that the dwell ended.</param>
    public void Observe(Dwell dwell, DwellResult result, bool hasStartedTrack)
    {
        var isLost = wasUnplaced[dwell.Band] && !result.Unexplained && !result.HasNewcomer;
        wasUnplaced[dwell.Band] = result.Suspects.Count > 0 && !hasStartedTrack;
        if (isLost || (AreRecent && result.HasNewcomer))
            until = dwell.Seconds + RememberedSeconds;
        AreRecent = dwell.Seconds < until;
    }
}
