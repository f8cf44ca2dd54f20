using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// What lies outside the span of a scene's sources, split in two. An error of the array leaks a source's own signal there,
/// so that part is coherent with the source; another source, however weak, is independent of it. This tells them apart.
/// </summary>
internal sealed class Leakage
{
    private readonly List<Split> splits = [];

    public Leakage(SceneFitter fitter, Scene scene)
    {
        var power = Enumerable.Range(0, scene.Count).Sum(scene.Power);
        double excess = 0, spread = 0, sensitivity = 0, misfit = 0, freedom = 0;
        for (var l = 0; l < fitter.Looks.Count; l++)
        {
            if (Split.Of(fitter.Looks[l], fitter.Model(l, scene), scene.Components) is not { } split)
                continue;
            splits.Add(split);
            var (look, outside, inside) = (split.Look, split.Look.Channels - split.Rank, split.Rank);
            var level = Math.Max(split.Independent.Trace() / outside, 1e-3 * scene.Noise);
            var byChance = level / look.Snapshots;
            excess += split.Coherent.Trace() - outside * inside * byChance;
            spread += outside * inside * byChance * byChance;
            // Regression on a noisy copy of the signal finds only this share of the leak.
            var share = inside == 0 ? 0 : Math.Max(0, 1 - inside * level / (look.Covariance.Trace() - split.Coherent.Trace() - split.Independent.Trace()));
            sensitivity += power * share * (split.Projector * look.Network.Front).SquaredNorm;
            misfit += look.Snapshots * split.Independent.Times(1 / level).Plus(split.Projector, -1).SquaredNorm;
            freedom += outside * outside - 1;
        }
        if (sensitivity > 0 && excess > 3 * Math.Sqrt(spread))
            ArrayErrorPower = Math.Min(1, excess / sensitivity);
        Roughness = freedom > 0 ? Math.Max(1, misfit / (freedom + 3 * Math.Sqrt(2 * freedom))) : 1;
    }

    /// <summary>ε²: the mean squared error of an antenna's response that would leak this much; 0 when no leak can be shown.</summary>
    public double ArrayErrorPower { get; }

    /// <summary>False when the sources fill every channel, so that nothing lies outside them.</summary>
    public bool IsMeasurable => splits.Count > 0;

    /// <summary>How much less white the independent part is than noise would be; 1 for white noise.</summary>
    public double Roughness { get; }

    /// <summary>Whether a source with this response would find a signal of its own in the independent part.</summary>
    public bool ShowsIndependent(ReadOnlySpan<Complex> steering, double noise)
    {
        const double Deviations = 3, SmallestShare = 0.15;
        double independent = 0, coherent = 0, variance = 0;
        foreach (var split in splits)
        {
            var (seen, outside, product) = (new Complex[split.Look.Channels], new Complex[split.Look.Channels], new Complex[split.Look.Channels]);
            split.Look.Network.Front.Apply(steering, seen);
            split.Projector.Apply(seen, outside);
            var gain = ComplexSpan.Power(outside);
            split.Independent.Apply(outside, product);
            independent += split.Look.Snapshots * (ComplexSpan.Inner(outside, product).Real / noise - gain);
            split.Coherent.Apply(outside, product);
            coherent += split.Look.Snapshots * ComplexSpan.Inner(outside, product).Real / noise;
            variance += split.Look.Snapshots * gain * gain;
        }
        return independent > Deviations * Math.Sqrt(variance) && independent > SmallestShare * (independent + coherent);
    }

    private sealed record Split(Look Look, int Rank, ComplexMatrix Projector, ComplexMatrix Coherent, ComplexMatrix Independent)
    {
        /// <summary>Null when the sources fill every channel.</summary>
        public static Split? Of(Look look, LookModel model, int components)
        {
            var responses = new ComplexMatrix(components, look.Channels);
            for (var i = 0; i < components; i++)
                model.Vector(i).CopyTo(responses.Row(i));
            var beams = Subspace.Beams(responses);
            if (beams.Rows >= look.Channels || Cholesky.InverseFactor(beams.Sandwich(look.Covariance)) is not { } white)
                return null;
            var projector = ComplexMatrix.Identity(look.Channels).Plus(beams.Adjoint() * beams, -1);
            var shared = (projector * look.Covariance).TimesAdjoint(white * beams);
            var coherent = shared.TimesAdjoint(shared);
            return new(look, beams.Rows, projector, coherent, projector.Sandwich(look.Covariance).Plus(coherent, -1));
        }
    }
}
