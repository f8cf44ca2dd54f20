namespace AdaptiveDoa.Acquisition.Live;

/// <summary>What a live source knows about a block's timing. Times are on the host's steady clock.</summary>
/// <param name="Seconds">When it arrived.</param>
/// <param name="LostBefore">The samples missing since the last block, or null for a break of unknown length.</param>
internal readonly record struct Arrival(double Seconds, long? LostBefore)
{
    /// <summary>When its last sample was captured, by a timestamp that can be trusted.</summary>
    public double? StampSeconds { get; init; }

    /// <summary>Whether a counter or a timestamp would have shown any loss.</summary>
    public bool Counted { get; init; }
}
