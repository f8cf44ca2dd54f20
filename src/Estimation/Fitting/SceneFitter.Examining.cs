using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

// What each source of a fit is worth, and what the fit leaves unexplained.
internal sealed partial class SceneFitter
{
    public Examination Examine(Fit fit)
    {
        var scene = fit.Scene;
        var significance = new double[scene.Count];
        var residuals = new ComplexMatrix[Looks.Length];
        var areIndependent = likelihood.Allowance.IsNone && fit.Parameters == scene.Count * (space.Dimensions + 1) + 1;
        var misfit = 0.0;
        for (var l = 0; l < Looks.Length; l++)
        {
            var look = Looks[l];
            var model = Model(l, scene);
            var bent = Bend(look, model, scene);
            residuals[l] = model.Residual(bent?.Straightened() ?? look.Covariance, scene);
            var cost = areIndependent ? 0 : bent?.Cost ?? model.Cost(look, scene);
            for (var k = 0; k < scene.Count && double.IsFinite(cost); k++)
            {
                var rise = areIndependent
                    ? model.CostOfSilence(look, residuals[l], k, scene)
                    : CostWithout(look, model, scene, k) - cost;
                significance[k] += 2 * fit.Distinctness[k] * rise;
            }
            misfit += look.Snapshots * residuals[l].SquaredNorm + (bent?.Strain ?? 0);
        }

        // Parameters that only their priors determine use up none of the samples' degrees of freedom, so some always
        // remain.
        var measurements = Measurements;
        var freedom = Math.Max(measurements - fit.Parameters, (measurements + 1) / 2);
        return new(fit, significance, residuals, freedom, misfit / freedom);
    }

    /// <summary>Whether some dwells of a scan fit far worse than most, as when they alone held a burst.</summary>
    public bool HasOddLook(Examination found)
    {
        // A real array's misfit differs from one Φ to the next.
        const double Spread = 2;
        if (Looks.Length == 1)
            return false;
        var entries = found.Residuals[0].Span.Length;
        double[] misfits = [.. Looks.Zip(found.Residuals, (look, residual) => look.Snapshots * residual.SquaredNorm)];
        var usual = Math.Min(found.Doubt, Spread * misfits.Middle() / entries);
        return misfits.Max() > ChiSquared.Limit(entries) * Math.Max(1, usual);
    }

    /// <summary>A source's whitened response in each look.</summary>
    public Complex[][] Responses(PointSource source)
    {
        var steering = new Complex[manifold.Antennas];
        source.Steer(manifold, steering, [], []);
        var responses = new Complex[Looks.Length][];
        for (var l = 0; l < responses.Length; l++)
            Looks[l].Network.Front.Apply(steering, responses[l] = new Complex[Looks[l].Channels]);
        return responses;
    }

    /// <summary>The power of a source's whitened response in all looks together.</summary>
    public double Gain(PointSource source) => Responses(source).Sum(response => ComplexSpan.Power(response)) + 1e-30;

    /// <summary>The correlation of what two further sources would add to the looks, beside a scene's own.</summary>
    public double Likeness(Scene scene, PointSource one, PointSource other)
    {
        var left = Responses(one);
        var right = Responses(other);
        for (var l = 0; l < Looks.Length; l++)
        {
            Model(l, scene).Whiten(left[l], scene);
            Model(l, scene).Whiten(right[l], scene);
        }
        return Overlap(left, right) / Math.Sqrt(Overlap(left, left) * Overlap(right, right));

        static double Overlap(Complex[][] left, Complex[][] right) =>
            left.Zip(right, (x, y) => ComplexSpan.Inner(x, y).Power()).Sum();
    }

    /// <summary>
    /// The share of their powers that is left when a source and the one that it is linked to are heard together; at
    /// most 1.
    /// </summary>
    public double Uncancelled(Scene scene, int source)
    {
        var share = 1.0;
        for (var other = 0; other < scene.Count && scene.Polarizations == 1; other++)
        {
            if (!scene.AreLinked(source, other))
                continue;
            var pairs = Responses(scene.Source(source)).Zip(Responses(scene.Source(other))).ToArray();
            var apart = pairs.Sum(pair =>
                scene.Power(source) * ComplexSpan.Power(pair.First)
                + scene.Power(other) * ComplexSpan.Power(pair.Second)
            );
            var shared = pairs.Sum(pair =>
                2 * (scene.Signal[source, other] * ComplexSpan.Inner(pair.Second, pair.First)).Real
            );
            share = apart > 0 ? Math.Clamp(1 + shared / apart, 0, share) : share;
        }
        return share;
    }

    private double CostWithout(Look look, LookModel model, Scene scene, int source)
    {
        var silenced = scene.Clone();
        silenced.Silence(source);
        return Bend(look, model, silenced)?.Cost ?? model.Cost(look, silenced);
    }

    /// <summary>Where two sources can stand in for each other, it is the weaker whose evidence is in doubt.</summary>
    /// <remarks>Faint sources are all in doubt, because several of them can together stand in for the noise.</remarks>
    private double[] Distinctness(Scene scene, double[] covariance)
    {
        var shares = new double[scene.Count];
        for (var k = 0; k < shares.Length; k++)
        {
            var at = (likelihood.Parameters.FirstPower + k) * (likelihood.Parameters.Count + 1);
            shares[k] =
                scene.Polarizations > 1 || !(IsNearNoise(scene, k) || HasStrongerPartner(scene, k)) ? 1
                : scene.HasLink(k) && !IsNearNoise(scene, k) ? Math.Pow(Uncancelled(scene, k), 2)
                : Math.Min(1, 1 / (likelihood.Information[at] * covariance[at]));
        }
        return shares;
    }

    private bool IsNearNoise(Scene scene, int source) =>
        scene.Count > 1 && scene.Power(source) * Looks[0].Network.MeanGain < scene.Noise;

    private bool HasStrongerPartner(Scene scene, int source)
    {
        for (var other = 0; other < scene.Count; other++)
        {
            if (
                scene.Power(other) > scene.Power(source)
                && (
                    scene.AreLinked(source, other)
                    || scene.Directions[other].AngleTo(scene.Directions[source]) < beamwidth
                )
            )
                return true;
        }
        return false;
    }
}
