namespace AdaptiveDoa.Estimation;

/// <summary>What one dwell gave.</summary>
/// <param name="Estimates">
/// From this dwell, or from the scan that it completes, strongest first and with no smoothing.
/// </param>
/// <param name="Tracks">The confirmed tracks.</param>
public sealed record DwellResult(IReadOnlyList<Estimate> Estimates, IReadOnlyList<Track> Tracks)
{
    /// <summary>
    /// What the sources leave unexplained, over what noise alone would: about 1 for a good fit. Null in the middle of a
    /// scan.
    /// </summary>
    public double? Misfit { get; init; }

    /// <summary>The learnt error of each antenna's response, relative to it: 0.1 is about 6° or 0.9 dB.</summary>
    public double ArrayError { get; init; }

    /// <summary>Whether the dwell holds something new that only a scan can place.</summary>
    internal bool Unexplained { get; init; }

    /// <summary>Whether this dwell alone placed a source that was not being heard.</summary>
    internal bool HasNewcomer { get; init; }

    /// <summary>Where a new source that could not be placed may lie. The next Φ should tell these apart.</summary>
    internal IReadOnlyList<Fitting.Suspect> Suspects { get; init; } = [];
}
