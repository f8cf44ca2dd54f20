namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>How far the looks may differ from the model, beyond their noise.</summary>
/// <param name="ErrorPower">ε²: the mean squared error of each antenna's response.</param>
/// <param name="Fading">The variance of a source's power from one look to the next, relative to that power.</param>
internal readonly record struct Allowance(double ErrorPower, double Fading)
{
    /// <summary>Errors of 30° on each antenna. A fit that needs more is more likely a wrong one.</summary>
    public const double WorstErrorPower = 0.3;

    /// <summary>A burst fills any share of a dwell, so its level says next to nothing of its direction.</summary>
    public const double BurstFading = 1;

    /// <summary>
    /// What no real installation can be taken to be free of: 7° on each antenna, and fades of 0.7 dB.
    /// </summary>
    public static Allowance Least { get; } = new(0.015, 0.03);

    public bool IsNone => ErrorPower == 0 && Fading == 0;
}
