namespace AdaptiveDoa.Acquisition.Live;

/// <summary>
/// Finds when live samples were captured, on the host's steady clock. Samples come at a known rate, so one offset
/// places them all. None can arrive before it was captured, and buffers only add delay, so the offset follows the
/// earliest arrivals.
/// </summary>
public sealed class CaptureClock(double sampleRateHz, TimeProvider time)
{
    /// <summary>The oldest that a device's timestamp may be, and still be believed.</summary>
    internal const double MaxAgeSeconds = 5;

    // The most by which a receiver's crystal may run slower than the host's.
    private const double Drift = 200e-6;

    // Arrivals that stay late for this long show that samples went missing unreported.
    private const double PatienceSeconds = 3;

    private long next = -1;
    private double offset;
    private double lateSince = double.NaN;
    private double leastLate;
    private double lastLate;
    private bool settled;

    /// <summary>The present on this clock, for <see cref="ISampleSource.NowSeconds"/>.</summary>
    public double NowSeconds => time.Seconds();

    /// <summary>
    /// Gives a block that has just arrived its place in the stream, its capture time and the host's UTC for it.
    /// </summary>
    /// <param name="block">The filled block.</param>
    /// <param name="lostBefore">
    /// The samples missing since the last block, or null for a break of unknown length.
    /// </param>
    public void Place(SampleBlock block, long? lostBefore = 0) => Place(block, new Arrival(NowSeconds, lostBefore));

    internal void Place(SampleBlock block, Arrival arrival)
    {
        var duration = block.Count / sampleRateHz;
        var end = Math.Min(arrival.Seconds, arrival.StampSeconds ?? double.PositiveInfinity);
        var first = next + arrival.LostBefore ?? 0;
        var late = end - (offset + first / sampleRateHz + duration);
        // A gap that would end in the future was misreported.
        if (next < 0 || arrival.LostBefore is null || (arrival.LostBefore > 0 && late < -1))
        {
            first = next < 0 ? 0 : Math.Max(next + 1, (long)((end - duration - offset) * sampleRateHz));
            offset = end - duration - first / sampleRateHz;
            settled = false;
            lastLate = double.NegativeInfinity;
            lateSince = double.NaN;
        }
        else
        {
            // While a backlog drains, each block comes sooner than the one before predicted. A block that had to be
            // waited for shows that it has drained, unless the host merely stalled right after such an early one.
            var slack = 0.05 * duration;
            settled |= lastLate > -slack && late > Math.Max(0, lastLate) - slack;
            lastLate = late;
            offset += Math.Min(late, Drift * duration);
            FollowLateness(late, arrival);
        }
        settled |= arrival.StampSeconds is not null;
        next = first + block.Count;
        block.FirstSample = first;
        block.CaptureSeconds = offset + first / sampleRateHz;
        block.CaptureUncertain = !settled;
        block.Time = StreamTime.After(time.GetUtcNow(), block.CaptureSeconds - time.Seconds());
    }

    private void FollowLateness(double late, Arrival arrival)
    {
        if (late < (arrival.Counted ? 1 : 0.02))
            lateSince = double.NaN;
        else if (double.IsNaN(lateSince))
        {
            lateSince = arrival.Seconds;
            leastLate = late;
        }
        else if (arrival.Seconds - lateSince < PatienceSeconds)
            leastLate = Math.Min(leastLate, late);
        else
        {
            offset = offset + Math.Min(leastLate, late);
            lateSince = double.NaN;
        }
    }
}
