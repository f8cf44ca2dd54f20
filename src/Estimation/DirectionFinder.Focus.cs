using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation;

// Focused dwells: measuring the tracks, and noticing anything else.
public sealed partial class DirectionFinder
{
    // A dwell that fits this much worse than the last scan is no evidence for a new track.
    private const double GrossMisfit = 10;

    /// <summary>Measures the tracks in a focused dwell or group, and watches for anything else.</summary>
    private DwellResult? Follow(Dwell[] dwells, double now)
    {
        var setting = dwells[^1].Setting;
        if (Learner.Show(dwells, now) is not { } looks)
            return null;
        var known = TrackPriors.From(Tracker, Model, looks, setting, noise.Level);
        if (fitter.RefineAndLink(looks.Length > 1 ? fitter.BestStart(known) : known) is not { } fit)
        {
            Tracker.Update([], new(setting, now));
            return Result([], now) with { Unexplained = true };
        }

        var found = fitter.Examine(fit);
        if (looks is [var look] && watch.Observe(look, found.Residuals[0], found.Freedom))
            return FollowBesideNewcomer(known, found, setting, now);

        var estimates = selection.Read(found, search.LastThreshold, k => IsMeasured(found.Scene, k, setting));
        Learner.AfterFocus(found);
        noise.Observe(found.Scene.Noise);
        return Result(Tracker.Update(estimates, new(setting, now)), now, found.Misfit);
    }

    /// <summary>
    /// The spare channels may place a newcomer. Where they cannot, any direction that looks like it still keeps it out
    /// of the others' estimates.
    /// </summary>
    private DwellResult FollowBesideNewcomer(Scene known, Examination disturbed, NetworkSetting setting, double now)
    {
        var hasFewChannels = fitter.Looks[0].Channels <= 2;
        var withNewcomer = hasFewChannels || !disturbed.IsLoud ? null : newcomers.Find(known);
        var found = withNewcomer ?? disturbed;
        var scene = found.Scene;

        var isExplained = withNewcomer is not null && !IsDoubtful(found);
        var fitted = selection.Read(found, search.LastThreshold, k =>
            scene.Priors[k].TrackKey is null
                ? isExplained
                : IsMeasured(scene, k, setting) && (scene.Priors[k].Confirmed || found.Doubt < GrossMisfit * lastDoubt)
        );

        // Most of a newcomer that is not placed can pass for the tracks' own signals, and the misfit shows only a
        // little.
        var isPlaced = fitted.Exists(estimate => estimate.TrackKey is null);
        if (!isPlaced && (hasFewChannels || disturbed.IsLoud))
        {
            var bend = 1 + fitter.Looks[0].Snapshots * Math.Sqrt(disturbed.Residuals[0].SquaredNorm);
            fitted = fitted.ConvertAll(estimate => estimate with { Variance = estimate.Variance * bend });
        }
        var estimates = Tracker.Update(fitted, new(setting, now) { Disturbed = true, IsGlance = isPlaced });
        if (isPlaced)
            watch.NewcomerPlaced();
        return Result(estimates, now, disturbed.Misfit) with
        {
            Unexplained = !isPlaced,
            HasNewcomer = isPlaced,
            Suspects = isExplained ? found.Suspects : [],
        };
    }

    private bool IsMeasured(Scene scene, int source, NetworkSetting setting) =>
        scene.Priors[source].TrackKey is not null
        && Tracker.IsInFocus(scene.Priors[source].Mean, setting)
        && Tracker.IsInFocus(scene.Directions[source], setting);
}
