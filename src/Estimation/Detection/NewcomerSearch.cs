using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Searches a dwell of a network, whatever its Φ was for, for one source that has just started. What one dwell cannot
/// place is tried again together with each next one.
/// </summary>
internal sealed class NewcomerSearch(SceneFitter fitter, SourceSearch search, ArrayLearner learner)
{
    // With fewer channels left over in all of the looks, some direction would fit any response.
    private const int LeastSpare = 2;

    // The next burst may be another transmitter's, so this one's dwells are soon forgotten.
    private readonly RecentLooks recent = new(seconds: 0.05);

    /// <summary>The fit with the newcomer, or null when there is not just one.</summary>
    /// <param name="known">The tracks.</param>
    /// <param name="mayJoin">Whether the fit may take in earlier dwells, because no track is read from it.</param>
    public Examination? Find(Scene known, bool mayJoin)
    {
        var found = search.WithOneMore(known);
        if (found is not null && learner.AllowsMoreError(found))
            found = search.WithOneMore(known);
        found = Place(found);
        if (found is null)
            return null;
        learner.AfterGlance(found);
        recent.Add(fitter.Looks);
        if (found.Ambiguous.Count > 0 && mayJoin && recent.Joined() is { } joined)
        {
            fitter.Use(joined, fitter.Seconds);
            fitter.ErrorPower = Math.Max(fitter.ErrorPower, learner.UnseenErrorPower);
            fitter.Fading = Allowance.BurstFading;
            found = Place(search.WithOneMore(known));
        }
        if (found?.Ambiguous.Count == 0)
            recent.Clear();
        return found;
    }

    private Examination? Place(Examination? found)
    {
        if (found?.Scene is not { } scene)
            return null;
        var spare = fitter.Looks.Sum(look => look.Channels - scene.Components);
        int[] newcomers = [.. Enumerable.Range(0, scene.Count).Where(k => scene.Priors[k].TrackKey is null)];
        if (spare <= 0 || newcomers is not [var source] || !IsAlone(scene, source))
            return null;
        found = search.Lobes.Settle(found, null, learner.UnseenErrorPower);
        return spare < LeastSpare && found.Ambiguous.Count == 0
            ? found.Unplacing(source, [new(found.Scene, source, 0)])
            : found;
    }

    /// <summary>
    /// Of several that start together, one can be fitted to a wrong place while the rest passes for noise.
    /// </summary>
    private static bool IsAlone(Scene scene, int source) =>
        scene.Noise
        < (1 + Examination.Loud) * scene.NoisePrior.Level + Allowance.Least.ErrorPower * scene.Power(source);
}
