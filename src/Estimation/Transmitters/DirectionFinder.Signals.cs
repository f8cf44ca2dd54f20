using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation;

// The dwells of detected signals. The next one may be another signal's, so tracks are left to the caller.
public sealed partial class DirectionFinder
{
    // In beamwidths: how far a source is expected from where its fit starts.
    private const double StartingRoom = 0.2;

    /// <summary>
    /// Searches a dwell, starting from these directions. Null when it holds nothing to estimate from.
    /// </summary>
    internal Examination? Examine(Dwell dwell, IReadOnlyList<Direction> starts)
    {
        Learner.Notice(dwell);
        var found = SearchFrom(dwell, starts);
        for (var repeat = 0; repeat < MostRepeats && found is not null && Learner.Reconsiders(found); repeat++)
            found = SearchFrom(dwell, starts);

        // Behind a network that adapts, the caller weighs the lobes over all of a signal's dwells.
        return found is not null && dwell.Setting.Mode == DwellMode.Fixed ? search.Lobes.Settle(found, null) : found;
    }

    /// <summary>
    /// The estimates of the dwell that was examined last. It learns only from a fit that is wholly trusted.
    /// </summary>
    internal DwellResult Read(Examination? found, Func<Direction, bool>? isTrusted = null)
    {
        if (found is null)
            return new([], []) { ArrayError = Math.Sqrt(Learner.ErrorPower) };
        var scene = found.Scene;
        ShowSpectrum(scene);
        var estimates = selection.Read(found, search.LastThreshold, k =>
            isTrusted?.Invoke(scene.Directions[k]) ?? true
        );
        estimates.RemoveAll(estimate => estimate.IsBackground);
        if (isTrusted is null || scene.Directions.All(isTrusted))
            Learner.AfterSearch(found, anySource: estimates.Count > 0);
        return new(estimates, []) { ArrayError = Math.Sqrt(Learner.ErrorPower), Misfit = found.Misfit };
    }

    /// <summary>The dwell through what has been learnt of the array.</summary>
    /// <remarks>
    /// The detector has counted independent snapshots, and the learner's count would compare signals.
    /// </remarks>
    internal Look? See(Dwell dwell) => Learner.Array.Under(dwell.Setting.Matrix).See(dwell);

    private Examination? SearchFrom(Dwell dwell, IReadOnlyList<Direction> starts)
    {
        if (See(dwell) is not { } look)
            return null;
        fitter.Use([look], dwell.Seconds);
        var level = look.Covariance.Trace() / look.Channels;
        var priors = new SourcePrior[starts.Count];
        var noiseLevel = priors.Length == 0 ? level : look.Eigen.Values[^1];
        for (var k = 0; k < priors.Length; k++)
        {
            priors[k] = new(starts[k], new Arc(1, 1) * Math.Pow(StartingRoom * Model.Manifold.Beamwidth(), 2))
            {
                Power = (level - noiseLevel) / look.Network.MeanGain / priors.Length,
            };
        }
        return search.Search(new(Model.Manifold.Polarizations, priors, noiseLevel));
    }
}
