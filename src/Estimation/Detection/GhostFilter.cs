using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>Finds fitted sources that the array's own errors would explain: at high SNR these are significant, yet not there.</summary>
internal sealed class GhostFilter(IManifold manifold, SceneFitter fitter)
{
    // An echo is coherent, like a leak, so it must stand above what errors of about 6° on each antenna would give.
    private const double AssumedErrorPower = 0.01;
    private const double Margin = 10;

    // Rounding in 32-bit samples makes structure below this share of the strongest source.
    private const double DynamicRange = 1e-5;

    /// <summary>The weakest ghost, if there is one.</summary>
    /// <param name="scene">The fitted sources.</param>
    /// <param name="wanted">Beyond this many, a source is kept only for a signal of its own. An echo that nobody asked for would just absorb the array's errors.</param>
    public int? Find(Scene scene, int wanted)
    {
        int[] order = [.. Enumerable.Range(0, scene.Count).OrderByDescending(scene.Power)];
        for (var rank = order.Length - 1; rank > 0; rank--)
        {
            if (IsGhost(scene.Only(order[..(rank + 1)]), mayEcho: rank < wanted))
                return order[rank];
        }
        return null;
    }

    /// <summary>Judges the last source against the ones before it.</summary>
    public bool IsGhost(Scene scene, bool mayEcho)
    {
        var weakest = scene.Count - 1;
        var stronger = scene.Without(weakest);
        var (power, strongerPower) = (scene.Power(weakest), Enumerable.Range(0, weakest).Sum(scene.Power));
        if (power < DynamicRange * strongerPower)
            return true;
        // While two tracks cross, no look can tell their signals apart.
        if (scene.Priors[weakest].Confirmed && stronger.Directions.Any(other => other.AngleTo(scene.Directions[weakest]) < manifold.Beamwidth() / 2))
            return false;

        var others = new ComplexMatrix(weakest, manifold.Antennas);
        for (var k = 0; k < weakest; k++)
            scene.Source(k).Steer(manifold, others.Row(k), [], []);
        var steering = new Complex[manifold.Antennas];
        scene.Source(weakest).Steer(manifold, steering, [], []);
        var ownShare = power * Subspace.PowerOutside(Subspace.Beams(others), steering) / (strongerPower * others.SquaredNorm / others.Span.Length);
        var leakage = new Leakage(fitter, stronger);
        return !leakage.ShowsIndependent(steering, scene.Noise)
            && ((!mayEcho && leakage.IsMeasurable) || ownShare < Margin * Math.Max(AssumedErrorPower, new Leakage(fitter, scene).ArrayErrorPower));
    }
}
