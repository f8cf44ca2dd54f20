using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>What a fit's sources are worth, and what they leave unexplained.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Significance">For each source, about twice the log-likelihood that would be lost without it.</param>
/// <param name="Residuals">Each look's whitened residual.</param>
/// <param name="Freedom">The degrees of freedom of the misfit.</param>
/// <param name="Misfit">What is left unexplained, over what noise and the array's known errors would leave.</param>
internal sealed record Examination(
    Fit Fit,
    double[] Significance,
    ComplexMatrix[] Residuals,
    int Freedom,
    double Misfit
)
{
    /// <summary>A newcomer that raises its part of a dwell by less than this share is left to a whole scan.</summary>
    public const double Loud = 0.25;

    /// <summary>The misfit, or the rise in it, beyond which a fit is not taken at its word.</summary>
    public const double PoorFit = 2;

    public Scene Scene => Fit.Scene;

    public bool IsPoor => Doubt > PoorFit;

    /// <summary>Whether the first look holds something more that is worth a search of its own.</summary>
    public bool IsLoud => Doubt > 1 && JacobiEigen.Solve(Residuals[0]).Values[0] >= Loud;

    /// <summary>The new sources that may as well lie on another lobe.</summary>
    public IReadOnlyList<int> Ambiguous { get; init; } = [];

    /// <summary>The lobes that those sources may lie on.</summary>
    public IReadOnlyList<Suspect> Suspects { get; init; } = [];

    /// <summary>
    /// The factor on the variances. Whatever a fit leaves unexplained, beyond chance, can also move its directions.
    /// </summary>
    public double Doubt { get; } = Misfit * Freedom > ChiSquared.Limit(Freedom) ? Misfit : 1;

    /// <summary>The same, with a source that may lie on any of these lobes.</summary>
    public Examination Unplacing(int source, IEnumerable<Suspect> lobes) =>
        this with
        {
            Ambiguous = [.. Ambiguous, source],
            Suspects = [.. Suspects, .. lobes],
        };
}
