using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>Searches a dwell of a network, whatever its Φ was for, for one source that has just started.</summary>
internal sealed class NewcomerSearch(SceneFitter fitter, SourceSearch search, ArrayLearner learner)
{
    // The next burst may be another transmitter's, so this one's dwells are soon forgotten.
    private readonly RecentLooks recent = new(seconds: 0.05) { AreOfOneBurst = true };

    /// <summary>The fit of the known sources and the newcomer, or null when there is not just one.</summary>
    public Examination? Find(Scene known)
    {
        fitter.ErrorPower = Math.Max(fitter.ErrorPower, learner.UnseenErrorPower);
        var found = search.WithOneMore(known);
        if (found is not null && learner.AllowsMoreError(found))
            found = search.WithOneMore(known);
        if (found is null || !HasOneNewcomer(found.Scene))
            return null;
        found = search.Lobes.Settle(found, recent);
        learner.AfterGlance(found);
        if (found.Ambiguous.Count == 0)
            recent.Clear();
        return found;
    }

    /// <summary>
    /// Of several that start together, one can be fitted to a wrong place while the rest passes for noise.
    /// </summary>
    private bool HasOneNewcomer(Scene scene) =>
        scene.Untracked is [var source]
        && scene.Components < fitter.Looks[0].Channels
        && scene.Noise
            < (1 + Examination.Loud) * scene.NoisePrior.Level + Allowance.Least.ErrorPower * scene.Power(source);
}
