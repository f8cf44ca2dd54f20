using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// The rule by which a source is believed: it must add likelihood that flaws of a believable size could not. Errors of
/// the array bend a response but add no eigenvalue, so a signal of its own keeps its worth however weak it is. An echo
/// is worth the leak that it explains, measured in the errors that remain beside it. A ghost has neither.
/// </summary>
internal sealed class SourceWorth(ArrayModel model, SceneFitter fitter, ArrayLearner learner)
{
    // The fewer numbers an echo's fit has to spare, the more a good fit may be luck: by 1 + this / spare².
    private const double Luck = 48;

    // Coupling and metal nearby make errors that gather in some directions, by this factor. A scan hears a
    // source mostly in a few of its looks, which gathers them further.
    private const double Gathering = 2;
    private const double ScanGathering = 4;

    // A pair whose signals cancel to less than this share of their powers only mimics an error.
    private const double Cancelled = 0.2;

    // An array's noise is known no better than its response: to a variance of this share of ε².
    private const double NoiseErrorShare = 0.1;

    // Levels of noise are judged by one scoring step, which overstates them beyond this significance in each snapshot.
    private const double LinearNoise = 0.5;

    // What errors put into one direction seldom passes this many times its mean.
    private const double AboveErrors = 12;

    // Rounding in 32 bits makes structure up to this share of the other sources' power.
    private const double DynamicRange = 2e-5;

    public int ParametersPerSource =>
        model.Space.Dimensions + model.Manifold.Polarizations * model.Manifold.Polarizations;

    /// <summary>Twice the log-likelihood that a source adds beside others that may all be bent.</summary>
    public double Of(Scene scene, int source)
    {
        if (scene.Count == 1)
            return double.PositiveInfinity;
        if (PowerOutside(scene, source) < DynamicRange * scene.PowerBeside(source))
            return 0;
        var leakage = new Leakage(fitter, scene);
        var errorPower = ErrorPower(leakage);

        // Where there are eigenvalues to spare, uneven noise has some of its own.
        var unevenness =
            leakage.IsMeasurable && fitter.MayLink ? 1 + fitter.Looks[0].Snapshots * NoiseErrorShare * errorPower : 1;
        using var allowance = fitter.Doubting(errorPower);

        // A source is no ghost if, without it, the noise must double even though the others may bend.
        return fitter.RefineWithout(scene, source) is { } without && without.Scene.Noise < 2 * scene.Noise
            ? Math.Max(OfOwnSignal(scene, source, without) / unevenness, OfEcho(scene, source, without, errorPower))
            : double.PositiveInfinity;
    }

    /// <summary>What a source is worth for repeating another's signal, beside errors of this power.</summary>
    public double OfEcho(Scene scene, int source, Fit without, double errorPower)
    {
        // Each member of a coherent group has a direction and an amplitude to fit with.
        var group = 1 + Enumerable.Range(0, scene.Count).Count(other => scene.IsEcho(source, other));
        var numbers = Math.Min(model.Manifold.Antennas, fitter.Looks.Sum(look => look.Channels));
        var spare = 2 * (numbers - group) - group * model.Space.Dimensions;
        if (group == 1 || spare <= 0 || fitter.Uncancelled(scene, source) < Cancelled)
            return 0;
        var vanished = new Leakage(fitter, without.Scene).ArrayErrorPower - errorPower;
        var gathered = errorPower * (fitter.Looks.Length > 1 ? ScanGathering : Gathering);
        var believable =
            Math.Max(Allowance.Least.ErrorPower, gathered)
            * (1 + Luck * model.Manifold.Antennas / numbers / (spare * spare));
        return 2 * vanished * (model.Manifold.Antennas - without.Scene.Count) / believable;
    }

    /// <summary>
    /// A real source is never quite a point. Background that is its echo, lies within its beam or is no stronger than
    /// its errors would only split it.
    /// </summary>
    public bool IsUsefulBackground(Scene scene, int source) =>
        !scene.HasLink(source)
        && !scene.HasNeighbour(source, model.Manifold.Beamwidth() / 2)
        && PowerOutside(scene, source) > AboveErrors * ErrorPower(new(fitter, scene)) * scene.PowerBeside(source);

    /// <summary>Whether levels of noise that are not yet learnt would explain as much as the source does.</summary>
    /// <remarks>
    /// They can also stand in for sources that are still missing, so this is asked of a finished scene.
    /// </remarks>
    public bool IsUnevenNoise(Scene scene, int source, double threshold)
    {
        if (scene.Snr(source, model.Noise) > 1 || fitter.RefineWithout(scene, source) is not { } without)
            return false;
        var ofNoise = learner.NoiseSignificance(without.Scene);
        if (ofNoise < threshold || fitter.Refine(scene) is not { } with)
            return false;

        // What the levels would explain even beside the source, such as further sources, says nothing against it.
        var gain = with.GainOver(without);
        return gain < LinearNoise * fitter.Looks[0].Snapshots
            && ofNoise - Math.Max(0, learner.NoiseSignificance(scene)) > gain - threshold / 2;
    }

    private double OfOwnSignal(Scene scene, int source, Fit without)
    {
        var shared = Enumerable
            .Range(0, scene.Count)
            .Where(k => k != source)
            .Sum(k => Math.Pow(scene.Coherence(source, k), 2));
        var own = scene.Priors[source] with
        {
            Mean = scene.Directions[source],
            Power = Math.Max(0, 1 - shared) * scene.Power(source),
            PowerWeight = 0,
        };
        var start = scene.HasLink(source) ? without.Scene.With(own) : scene;
        return own.Power > 0 && fitter.Refine(start) is { } with ? with.GainOver(without) : 0;
    }

    /// <summary>The power of a source, over all antennas, that lies outside the other sources' responses.</summary>
    private double PowerOutside(Scene scene, int source)
    {
        var steering = new ComplexMatrix(scene.Count, model.Manifold.Antennas);
        for (var k = 0; k < scene.Count; k++)
            scene.Source(k).Steer(model.Manifold, steering.Row(k), [], []);
        var own = steering.Row(source).ToArray();
        var share = model.Manifold.Antennas / ComplexSpan.Power(own);
        steering.Row(source).Clear();
        return scene.Power(source) * share * Subspace.PowerOutside(Subspace.Beams(steering), own);
    }

    /// <summary>ε²: what has been learnt, or what a scene leaks if that is more.</summary>
    private double ErrorPower(Leakage leakage) =>
        Math.Min(Math.Max(leakage.ArrayErrorPower, fitter.ErrorPower), Allowance.WorstErrorPower);
}
