using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// Learns what a change of Φ costs in lost time, and tells when the present matrix has been held for about as long.
/// </summary>
internal sealed class HoldTimer(int bands)
{
    private const int ChangesRemembered = 5;

    // So many times the cost of a change.
    private const double Lingering = 12;
    private const int LingeringDwells = 3;

    // A band that has fallen silent must not stop the others' scan.
    private const double LongestWaitSeconds = 10;

    private readonly Queue<double> losses = new();
    private readonly int[] dwells = new int[bands];
    private double since;
    private double now;
    private double lastOfFirstBand = double.NaN;
    private double dwellSeconds;
    private double lostSeconds;

    /// <summary>The fewest dwells that any band has had under the present matrix.</summary>
    public int Dwells => now - since > LongestWaitSeconds ? dwells.Max() : dwells.Min();

    public bool HasPaidOff => Dwells > 0 && dwells[0] * dwellSeconds >= 0.75 * lostSeconds;

    /// <summary>
    /// Whether the matrix has had a few dwells and a change would cost only a small share of the time, or one more
    /// dwell would take longer than this.
    /// </summary>
    public bool HasLingered(double mostSeconds) =>
        (dwells[0] >= LingeringDwells && dwells[0] * dwellSeconds >= Lingering * lostSeconds)
        || (dwells[0] + 1) * dwellSeconds + lostSeconds > mostSeconds;

    public void Restart(double seconds)
    {
        Array.Clear(dwells);
        since = seconds;
    }

    public void Count(Dwell dwell)
    {
        now = dwell.Seconds;
        var first = dwells[dwell.Band]++ == 0;
        if (dwell.Band != 0)
            return;
        var lost = dwell.Seconds - lastOfFirstBand - dwell.DurationSeconds;
        lastOfFirstBand = dwell.Seconds;
        dwellSeconds = dwell.DurationSeconds;
        if (!first || dwellSeconds == 0 || double.IsNaN(lost))
            return;
        losses.Enqueue(lost);
        if (losses.Count > ChangesRemembered)
            losses.Dequeue();
        // A median, so that one outage does not pass for the cost of a change.
        lostSeconds = losses.Order().ElementAt((losses.Count - 1) / 2);
    }
}
