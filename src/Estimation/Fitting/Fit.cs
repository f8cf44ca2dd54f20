using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>The most likely scene near a starting one.</summary>
/// <param name="Scene">The fitted scene.</param>
/// <param name="Cost">Its negative log-likelihood, priors included.</param>
/// <param name="Covariance">The inverse information of its parameters, priors included, by rows.</param>
/// <param name="Parameters">How many parameters were fitted.</param>
/// <param name="LikelyLink">The unlinked pair of sources that looks most correlated, where one does.</param>
internal sealed record Fit(
    Scene Scene,
    double Cost,
    double[] Covariance,
    int Parameters,
    (int Source, int Other)? LikelyLink
)
{
    /// <summary>
    /// The part of the gradient's covariance that the array's errors cause; empty when none were allowed for.
    /// </summary>
    public double[] ErrorScatter { get; init; } = [];

    /// <summary>
    /// For each source, the share of the information on its power that no other parameter can stand in for.
    /// </summary>
    public double[] Distinctness { get; init; } = [];

    /// <summary>Twice the log-likelihood by which this fit beats another.</summary>
    public double GainOver(Fit other) => 2 * (other.Cost - Cost);

    /// <summary>
    /// The share of a direction's variance that comes from the array's errors, so that averaging does not remove it.
    /// </summary>
    public double SystematicShare(int source, int axis, SearchSpace space)
    {
        if (ErrorScatter.Length == 0 || axis >= space.Dimensions)
            return 0;
        var parameter = source * space.Dimensions + axis;
        var row = Covariance.AsSpan(parameter * Parameters, Parameters);
        var systematic = 0.0;
        for (var i = 0; i < Parameters; i++)
        {
            for (var j = 0; j < Parameters; j++)
                systematic += row[i] * ErrorScatter[i * Parameters + j] * row[j];
        }
        var fromSamples = row[parameter] * (1 - row[parameter] / Scene.Priors[source].Variance[axis]);
        return fromSamples > 0 ? Math.Clamp(systematic / fromSamples, 0, 1) : 0;
    }

    /// <summary>
    /// Where the samples alone put a source, and the variance of that: the fit with the source's own prior divided out.
    /// An axis that the array cannot see, such as a line's end, gets a variance of <paramref name="widest"/> squared.
    /// </summary>
    public (Direction Direction, Arc Variance) WithoutPrior(int source, SearchSpace space, double widest)
    {
        var prior = Scene.Priors[source];
        var direction = Scene.Directions[source];
        var at = source * space.Dimensions * (Parameters + 1);
        var towardPrior = space.Step(direction, prior.Mean);
        var least = 1 / (widest * widest);
        var pull = -towardPrior.AlongAzimuth / prior.Variance.AlongAzimuth;
        if (space.Dimensions == 1)
        {
            var variance = 1 / Math.Max(1 / Covariance[at] - 1 / prior.Variance.AlongAzimuth, least);
            return (space.Move(direction, new(variance * pull, 0)), new(variance, 0));
        }

        Span<double> block = [Covariance[at], Covariance[at + 1], Covariance[at + 1], Covariance[at + Parameters + 1]];
        var solved = Cholesky.TryInvert(block, 2);
        block[0] += least - 1 / prior.Variance.AlongAzimuth;
        block[3] += least - 1 / prior.Variance.AlongElevation;
        if (!solved || !Cholesky.TryInvert(block, 2))
            return (direction, new(1 / least, 1 / least));
        var lift = -towardPrior.AlongElevation / prior.Variance.AlongElevation;
        return (
            space.Move(direction, new(block[0] * pull + block[1] * lift, block[2] * pull + block[3] * lift)),
            new(block[0], block[3])
        );
    }
}
