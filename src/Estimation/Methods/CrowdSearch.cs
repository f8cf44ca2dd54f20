using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Methods;

/// <summary>
/// Finds as many sources as a sparse line has antennas, or more. Adding them one at a time fails there, because none
/// has an eigenvalue of its own. So the likelihood is started from the roots of the line's coarray, for each number.
/// </summary>
internal sealed class CrowdSearch(ArrayModel model, EstimationOptions options, SceneFitter fitter)
{
    // Errors of 7° on each antenna scatter this share of the power, so a weaker source could be made of them.
    private const double LeastShare = 0.015;

    private readonly AntennaView? view =
        options.MaxSources >= model.Manifold.Antennas - 1 && model.Space.Dimensions == 1
            ? AntennaView.Of(model.Manifold)
            : null;

    /// <summary>
    /// A crowd that explains the look better than the usual search has, or else that search's result.
    /// </summary>
    /// <param name="found">That result.</param>
    /// <param name="threshold">The significance that each further source needs.</param>
    public Examination Improve(Examination found, double threshold)
    {
        if (
            view?.Line is not { IsUniform: false } line
            || (found.Doubt == 1 && fitter.ErrorPower == 0)
            || fitter.Looks is not [var look]
            || view.Covariance(look) is not { } antennas
        )
            return found;

        // Errors of the array are measured outside the sources' span, and a crowd leaves no room there.
        var allowed = fitter.ErrorPower;
        fitter.ErrorPower = 0;
        var best = fitter.Refine(found.Scene) is { } plain ? fitter.Examine(plain) : found;
        var usual = best;
        var coarray = line.Uniform(antennas);
        for (var count = antennas.Rows - 1; count <= Math.Min(options.MaxSources + 1, line.Length - 1); count++)
        {
            if (Fit(line, coarray, count) is not { } crowd || !IsBelievable(crowd, threshold))
                continue;
            if (crowd.Fit.GainOver(best.Fit) > threshold * Math.Max(1, count - best.Scene.Count))
                best = crowd;
        }
        if (ReferenceEquals(best, usual))
            fitter.ErrorPower = allowed;
        return ReferenceEquals(best, usual) ? found : best;
    }

    private static bool IsBelievable(Examination crowd, double threshold)
    {
        double[] powers = [.. Enumerable.Range(0, crowd.Scene.Count).Select(crowd.Scene.Power)];
        return crowd.Significance.Min() > threshold && powers.Min() > LeastShare * powers.Sum();
    }

    private Examination? Fit(LineLayout line, ComplexMatrix coarray, int count)
    {
        var level = coarray.Trace() / coarray.Rows;
        var freedom = new Arc(1, 1) * Math.Pow(model.Manifold.Beamwidth(), 2);
        SourcePrior[] starts =
        [
            .. LineMethods
                .RootMusic(coarray, count)
                .SelectMany(step => line.Directions(step, model.Space.MinElevation).Where(model.Space.Contains).Take(1))
                .Select(direction => new SourcePrior(direction, freedom) { Power = level / (count + 1) }),
        ];
        var noise = fitter.Looks[0].Covariance.Trace() / fitter.Looks[0].Channels / (count + 1);
        return starts.Length == count && count <= Limits.Sources && fitter.Refine(new(1, starts, noise)) is { } fit
            ? fitter.Examine(fit)
            : null;
    }
}
