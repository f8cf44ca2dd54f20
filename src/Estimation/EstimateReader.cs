using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;
using AdaptiveDoa.Estimation.Methods;

namespace AdaptiveDoa.Estimation;

/// <summary>Reads the estimates out of a fit: direction by the chosen method, error bars, SNR and coherence.</summary>
internal sealed class EstimateReader(
    ArrayModel model,
    EstimationOptions options,
    SceneFitter fitter,
    ArrayLearner learner
)
{
    // In beamwidths: two peaks of a spectrum that are this close are one.
    private const double SamePeak = 0.01;

    // A direction this many standard deviations outside the search space is clearly outside.
    private const double Deviations = 3;
    private const double Rounding = 1e-9;

    private readonly double beamwidth = model.Manifold.Beamwidth();
    private readonly Method? method = options.Method == EstimationMethod.Ml ? null : new(model, options);

    /// <param name="found">The fit.</param>
    /// <param name="looks">The looks that it was made from.</param>
    /// <param name="sources">
    /// The sources to report. It is left with those that have an estimate, in their order.
    /// </param>
    public List<Estimate> Read(Examination found, Look[] looks, List<int> sources)
    {
        var scene = found.Scene;
        var nearestPeak = sources.Count == 0 ? null : method?.Nearest(looks, scene.Count);
        SortByPower(sources, scene);
        List<Estimate> estimates = new(sources.Count);
        while (estimates.Count < sources.Count)
        {
            var source = sources[estimates.Count];
            var estimate = scene.Power(source) > 0 ? MostLikely(found, source) : null;
            if (estimate is not null && nearestPeak is not null)
                estimate = AtPeak(nearestPeak(estimate.Direction), estimate, estimates);
            if (estimate is not null && Inside(estimate) is { } inside)
                estimates.Add(inside);
            else
                sources.RemoveAt(estimates.Count);
        }

        for (var i = 0; i < sources.Count; i++)
        {
            for (var j = 0; j < sources.Count; j++)
            {
                if (scene.AreLinked(sources[i], sources[j]))
                    estimates[i] = estimates[i] with
                    {
                        Links = [.. estimates[i].Links, (j, scene.Coherence(sources[i], sources[j]))],
                    };
            }
        }
        return estimates;
    }

    /// <summary>A source that is followed but not reported.</summary>
    public Estimate ReadBackground(Examination found, int source) =>
        MostLikely(found, source) with
        {
            IsBackground = true,
        };

    /// <summary>Whether a source lies in the search space, as far as its error bars can tell.</summary>
    public bool ReachesInside(Examination found, int source) => Inside(MostLikely(found, source)) is not null;

    /// <summary>By insertion, since they are few and mostly in order.</summary>
    private static void SortByPower(List<int> sources, Scene scene)
    {
        for (var i = 1; i < sources.Count; i++)
        {
            for (var j = i; j > 0 && scene.Power(sources[j]) > scene.Power(sources[j - 1]); j--)
                (sources[j], sources[j - 1]) = (sources[j - 1], sources[j]);
        }
    }

    private static Arc Squared(Arc arc) =>
        new(arc.AlongAzimuth * arc.AlongAzimuth, arc.AlongElevation * arc.AlongElevation);

    private Estimate MostLikely(Examination found, int source)
    {
        // Even where errors of the array dominate, this much of the variance is taken to change from dwell to dwell.
        const double LeastNoiseShare = 1e-6;
        var fit = found.Fit;
        var scene = found.Scene;
        var (direction, variance) = fit.WithoutPrior(source, model.Space, beamwidth);
        var systematic = new Arc(Systematic(0), Systematic(1));
        var random = variance + systematic * -1;
        var (lag, doubt) = Hearing.Of(fitter, found, source);

        // Background bends a direction the same way in every dwell.
        var lasting = learner.HasBackground ? doubt - 1 : 0;
        return new(direction, scene.Snr(source, model.Noise))
        {
            Variance = random * (doubt - lasting),
            SystematicVariance = systematic + random * lasting + learner.Array.HiddenVariance(scene.Source(source)),
            LagSeconds = lag,
            MotionVariance =
                new Arc(1, model.Space.Dimensions - 1) * (scene.Priors[source].RateVariance.AlongAzimuth * lag * lag),
            Power = scene.Power(source),
            Significance = found.Significance[source],
            TrackKey = scene.Priors[source].TrackKey,
            Polarization = scene.Polarizations == 2 ? scene.Polarization(source) : null,
        };

        double Systematic(int axis) =>
            variance[axis] * Math.Min(fit.SystematicShare(source, axis, model.Space), 1 - LeastNoiseShare);
    }

    /// <summary>
    /// The bound describes the likelihood's peak. Another spectrum's peak is further off by its distance from that one.
    /// </summary>
    private Estimate? AtPeak(Direction? nearest, Estimate estimate, List<Estimate> stronger)
    {
        if (nearest is not { } peak)
            return null;
        var offset = model.Space.Step(estimate.Direction, peak);
        if (offset.Length > beamwidth || stronger.Exists(other => other.Direction.AngleTo(peak) < SamePeak * beamwidth))
            return null;
        return estimate with { Direction = peak, SystematicVariance = estimate.SystematicVariance + Squared(offset) };
    }

    /// <summary>
    /// The fit may leave the search space. A source that is clearly outside is not reported, rather than pinned to the
    /// edge.
    /// </summary>
    private Estimate? Inside(Estimate estimate)
    {
        var direction = estimate.Direction;
        var edge = model.Space.Clamp(direction);
        if (edge == direction)
            return estimate;
        var beyond = model.Space.Step(edge, direction);
        if (beyond.Length < Rounding)
            return estimate with { Direction = edge };

        // Past the end of a line array, or under a planar one, lies the mirror image of a direction inside.
        var mirrored = model.Space.Clamp(model.Space.Move(edge, beyond * -1));
        if (model.Manifold.Likeness(direction, mirrored) > 1 - Rounding)
            return estimate with { Direction = mirrored };

        var std = Math.Sqrt((estimate.Variance + estimate.SystematicVariance).Length);
        return beyond.Length < Deviations * std
            ? estimate with
            {
                Direction = edge,
                SystematicVariance = estimate.SystematicVariance + Squared(beyond),
            }
            : null;
    }
}
