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
    public Scene Scene => Fit.Scene;

    /// <summary>The new sources that may as well lie on another lobe.</summary>
    public IReadOnlyList<int> Ambiguous { get; init; } = [];

    /// <summary>
    /// The factor on the variances. Whatever a fit leaves unexplained, beyond chance, can also move its directions.
    /// </summary>
    public double Doubt { get; } = Misfit * Freedom > ChiSquared.Limit(Freedom) ? Misfit : 1;
}
