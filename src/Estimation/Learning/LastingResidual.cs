using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// What the fits behind a static network leave unexplained, added up. There the levels of noise outnumber what a dwell
/// holds, and would take in a faint source too. But a source raises one eigenvalue, and uneven noise changes them all.
/// </summary>
/// <param name="memory">The weight that the sum keeps at each further fit.</param>
internal sealed class LastingResidual(double memory)
{
    private ComplexMatrix? sum;
    private double variance;

    /// <summary>Whether nothing beyond chance is left beside the largest eigenvalue.</summary>
    public bool MayBeOneSource
    {
        get
        {
            if (sum is null)
                return false;
            var rest = JacobiEigen.Solve(sum).Values[1..];
            var level = rest.Average();
            var spread = rest.Sum(value => Math.Pow(value - level, 2));
            return spread <= variance * ChiSquared.Limit(rest.Length * rest.Length - 1);
        }
    }

    public void Add(Look look, ComplexMatrix residual)
    {
        sum = sum is null ? residual : residual.Plus(sum, memory);
        variance = memory * memory * variance + 1.0 / look.Snapshots;
    }

    public void Clear() => (sum, variance) = (null, 0);
}
