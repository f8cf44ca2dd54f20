using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>
/// What the recent fits under one Φ have left unexplained, as a running mean. A new Φ starts it afresh.
/// </summary>
/// <param name="memory">The weight that the earlier fits keep at each further one.</param>
internal sealed class MeanResidual(double memory)
{
    private WhitenedNetwork? network;
    private ComplexMatrix sum = new(0, 0);
    private double weight;
    private double variance;

    public double SquaredNorm => sum.SquaredNorm / (weight * weight);

    /// <summary>What chance alone gives each entry of the mean.</summary>
    public double Variance => variance / (weight * weight);

    /// <summary>Whether nothing beyond chance is left beside the largest eigenvalue. It needs three channels.</summary>
    public bool MayBeOneSource
    {
        get
        {
            var rest = JacobiEigen.Solve(sum).Values[1..];
            var level = rest.Average();
            var spread = rest.Sum(value => Math.Pow(value - level, 2));
            return spread <= variance * ChiSquared.Limit(rest.Length * rest.Length - 1);
        }
    }

    public void Add(Look look, ComplexMatrix residual)
    {
        if (network != look.Network)
        {
            network = look.Network;
            sum = new(residual.Rows, residual.Rows);
            weight = 0;
            variance = 0;
        }
        ComplexSpan.Scale(sum.Span, memory);
        ComplexSpan.AddScaled(sum.Span, 1, residual.Span);
        weight = memory * weight + 1;
        variance = memory * memory * variance + 1.0 / look.Snapshots;
    }

    public void Forget() => network = null;
}
