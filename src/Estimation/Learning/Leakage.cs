using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// Tells errors of the array from background, in what lies outside the span of a scene's sources. An error leaks a
/// source's own signal there, so that part is coherent with the source. Sources that are not in the scene make the
/// independent part rough, and the coherent part only as large as that roughness implies.
/// </summary>
internal sealed class Leakage
{
    /// <summary>The standard deviations beyond which a leak or a roughness is not put down to chance.</summary>
    public const double Significant = 3;

    // Without noise, rounding can leave nothing at all outside the sources.
    private const double LeastLevel = 1e-6;

    // Sources that make less than this share of the power in their own beams cannot tell a leak from a diffuse sky.
    private const double LeastShare = 0.25;

    // Background is made of few sources, so what it leaks by chance spreads this much more than noise of its size
    // would.
    private const double Lumpiness = 2;

    private double excess;
    private double spread;
    private double sensitivity;

    public Leakage(SceneFitter fitter, Scene scene)
    {
        List<Split> splits = [];
        for (var l = 0; l < fitter.Looks.Length; l++)
        {
            var look = fitter.Looks[l];
            var responses = fitter.Model(l, scene).Responses(scene);
            if (look.Channels == 1)
                AddLevel(look, responses, scene, fitter.Fading);
            else if (Split.Of(look, responses, scene.Noise) is { } split)
                splits.Add(split);
        }

        var freedom = splits.Sum(split => split.Outside * split.Outside - 1.0);
        var misfit = splits.Sum(split => split.Misfit);
        Roughness = misfit > freedom + Significant * Math.Sqrt(2 * freedom) && freedom > 0 ? misfit / freedom : 1;
        var power = Enumerable.Range(0, scene.Count).Sum(scene.Power);
        foreach (var split in splits)
            AddLeak(split, power);
        if (sensitivity > 0)
            Measured = (Math.Min(1, excess / sensitivity), excess / Math.Sqrt(spread));
    }

    /// <summary>
    /// ε², the mean squared error of an antenna's response that would leak this much, and how many standard deviations
    /// that is from 0.
    /// </summary>
    public (double ErrorPower, double Deviations) Measured { get; }

    /// <summary>The smallest ε² that these looks would have shown.</summary>
    public double LeastShown => Significant * Math.Sqrt(spread) / sensitivity;

    /// <summary>False when the sources fill every channel.</summary>
    public bool IsMeasurable => sensitivity > 0;

    /// <summary>ε², or 0 when these looks alone cannot show a leak.</summary>
    public double ArrayErrorPower => Measured.Deviations > Significant ? Measured.ErrorPower : 0;

    /// <summary>How much less white the independent part is than noise would be; 1 for white noise.</summary>
    public double Roughness { get; }

    private void AddLeak(Split split, double power)
    {
        // Regression on a noisy copy of the signal finds only this share of the leak.
        var look = split.Look;
        var inside = look.Covariance.Trace() - split.Coherent - split.Outside * split.Level;
        var share = split.Rank == 0 ? 0 : 1 - split.Rank * split.Level / inside;
        if (share < LeastShare)
            return;

        var byNoise = split.Level / look.Snapshots;
        var byBackground = byNoise * (Roughness - 1) * split.Faintness;
        var entries = split.Outside * split.Rank;
        excess += split.Coherent - entries * (byNoise + byBackground);
        spread += entries * Math.Pow(byNoise + Lumpiness * byBackground, 2);
        sensitivity += power * share * split.Gain;
    }

    /// <summary>One channel has no outside. Its errors show in how strongly each setting hears the sources.</summary>
    private void AddLevel(Look look, ComplexMatrix responses, Scene scene, double fading)
    {
        var mixed = scene.Signal * responses;
        var heard = ComplexSpan.Inner(responses.Span, mixed.Span).Real;
        var expected = heard + scene.Noise;
        var byChance = (expected / look.Snapshots + fading * heard * heard / expected) / 4;
        var byErrors = look.Network.MeanGain * mixed.SquaredNorm / (2 * expected);

        // The errors show best in the sidelobes, where they do not have to compete with the signal's own scatter.
        var weight = byErrors / Math.Pow(byChance + Allowance.Least.ErrorPower * byErrors, 2);
        excess += weight * (Math.Pow(Math.Sqrt(look.Covariance.Trace()) - Math.Sqrt(expected), 2) - byChance);
        spread += 2 * Math.Pow(weight * byChance, 2);
        sensitivity += weight * byErrors;
    }

    /// <param name="Look">The look.</param>
    /// <param name="Rank">The dimensions that the sources span.</param>
    /// <param name="Coherent">The power outside them that is coherent with what is inside.</param>
    /// <param name="Level">The mean level of the rest.</param>
    /// <param name="Misfit">How far the rest is from white, as a chi-squared value.</param>
    /// <param name="Faintness">The mean over the dimensions inside of the level over their power.</param>
    /// <param name="Gain">The power that reaches the outside from independent signals at the antennas.</param>
    private sealed record Split(
        Look Look,
        int Rank,
        double Coherent,
        double Level,
        double Misfit,
        double Faintness,
        double Gain
    )
    {
        public int Outside => Look.Channels - Rank;

        /// <summary>Null when the sources fill every channel.</summary>
        public static Split? Of(Look look, ComplexMatrix responses, double noise)
        {
            var beams = Subspace.Beams(responses);
            if (beams.Rows >= look.Channels || Cholesky.InverseFactor(beams.Sandwich(look.Covariance)) is not { } white)
                return null;
            var projector = ComplexMatrix.Identity(look.Channels).Plus(beams.Adjoint() * beams, -1);
            var shared = (projector * look.Covariance).TimesAdjoint(white * beams);
            var independent = projector.Sandwich(look.Covariance).Plus(shared.TimesAdjoint(shared), -1);
            var level = Math.Max(independent.Trace() / (look.Channels - beams.Rows), LeastLevel * noise);
            return new(
                look,
                beams.Rows,
                shared.SquaredNorm,
                level,
                look.Snapshots * independent.Times(1 / level).Plus(projector, -1).SquaredNorm,
                Math.Min(1, level * white.SquaredNorm / Math.Max(1, beams.Rows)),
                (projector * look.Network.Front).SquaredNorm
            );
        }
    }
}
