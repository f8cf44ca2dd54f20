namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>The looks of the last few searches, which together may settle what the latest alone cannot.</summary>
/// <param name="seconds">How long a look is kept, if a few dwells do not take longer.</param>
internal sealed class RecentLooks(double seconds)
{
    private const int MostSearches = 32;
    private const int LeastDwells = 4;

    // So that the looks of many channels take a few megabytes at most.
    private const int MostEntries = 1 << 17;

    // Errors of the array do not average out, so they could keep a lasting source unplaced for ever. The allowance for
    // them shrinks while it waits: to half within so many looks, and by at most this factor.
    private const double HalvingLooks = 6;
    private const int MostRelief = 8;

    private readonly Queue<Look[]> searches = new();

    /// <summary>Whether each of them has heard the new source, at a level of its own.</summary>
    public bool AreOfOneBurst { get; init; }

    /// <summary>How many looks in a row have left a source unplaced.</summary>
    public int Waited { get; set; }

    public void Add(Look[] looks)
    {
        var oldest = looks[^1].Seconds - Math.Max(seconds, LeastDwells * looks[^1].Dwell.DurationSeconds);
        var most = Math.Clamp(MostEntries / (looks.Length * looks[0].Covariance.Span.Length), 1, MostSearches);
        while (searches.Count >= most || (searches.TryPeek(out var first) && first[^1].Seconds < oldest))
            searches.Dequeue();
        Waited = searches.Count > 0 ? Waited : 0;
        searches.Enqueue(looks);
    }

    /// <summary>What to allow for in the joined looks, where the latest are allowed this much.</summary>
    public Allowance Adjust(Allowance latest) =>
        AreOfOneBurst
            ? new(latest.ErrorPower, Allowance.BurstFading)
            : new(latest.ErrorPower / Math.Min(1 + Waited / HalvingLooks, MostRelief), latest.Fading);

    public void Clear() => searches.Clear();

    /// <summary>
    /// One look for each Φ, because the array's errors are the same in all its dwells. Null when only the latest search
    /// is there.
    /// </summary>
    public Look[]? Joined() =>
        searches.Count < 2
            ? null
            : [.. searches.SelectMany(looks => looks).GroupBy(look => look.Network).Select(Join).OfType<Look>()];

    private static Look? Join(IGrouping<WhitenedNetwork, Look> alike)
    {
        var dwell = alike.Select(look => look.Dwell).Aggregate(DwellJoining.JoinedWith);
        var redundancy = (double)dwell.Snapshots / alike.Sum(look => look.Snapshots);
        return alike.Key.See(dwell, redundancy);
    }
}
