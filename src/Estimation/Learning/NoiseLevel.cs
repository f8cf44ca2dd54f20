namespace AdaptiveDoa.Estimation.Learning;

/// <summary>The noise level of the recent fits.</summary>
internal sealed class NoiseLevel
{
    private const double Smoothing = 0.2;

    // A change by this factor is one of the receivers' gain, and is taken at once.
    private const double Jump = 2;

    /// <summary>Null before the first fit.</summary>
    public double? Level { get; private set; }

    public void Set(double level) => Level = level;

    public void Observe(double level)
    {
        var isSteady = level / Level is > 1 / Jump and < Jump;
        Level = isSteady ? double.Lerp(Level!.Value, level, Smoothing) : level;
    }
}
