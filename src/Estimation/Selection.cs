using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation;

/// <summary>
/// Sorts a fit's sources into those to report, those that are background, and those that are not there.
/// </summary>
internal sealed class Selection(
    EstimateReader reader,
    SceneFitter fitter,
    Tracker tracker,
    ArrayLearner learner,
    ArrayModel model,
    int limit
)
{
    // Beyond the limit the strongest sources are reported. One that is already tracked counts as this much stronger.
    private const double Incumbency = 2;

    // Clutter has several peaks whose powers are within this factor.
    private const double Alike = 3;

    private readonly double beamwidth = model.Manifold.Beamwidth();

    /// <summary>The estimates to report, strongest first, and then the background.</summary>
    /// <param name="found">The fit.</param>
    /// <param name="threshold">The significance that a new source needs.</param>
    /// <param name="eligible">Which of its sources these looks can speak for.</param>
    public List<Estimate> Read(Examination found, double threshold, Func<int, bool> eligible)
    {
        var scene = found.Scene;
        List<int> wanted = new(scene.Count);
        List<int>? background = null;
        for (var k = 0; k < scene.Count; k++)
        {
            if (!eligible(k) || !IsPresent(found, k, threshold))
                continue;

            var isBelieved =
                tracker.Find(scene.Priors[k].TrackKey) is { IsBackground: false } || StandsOut(found, k, threshold);
            (isBelieved && IsInside(found, k) ? wanted : background ??= []).Add(k);
        }
        if (scene.Count > limit)
            DemoteBeyondLimit(found, wanted, background ??= []);

        var estimates = reader.Read(found, fitter.Looks, wanted);
        for (var i = 0; i < background?.Count; i++)
            estimates.Add(reader.ReadBackground(found, background[i]));
        return estimates;
    }

    /// <summary>The error bars of clutter are so wide that they would reach into the search from anywhere.</summary>
    private bool IsInside(Examination found, int source) =>
        model.Space.Contains(found.Scene.Directions[source])
        || (!found.Scene.IsFaint(found.Scene.Power(source), model.Noise) && reader.ReachesInside(found, source));

    /// <summary>A track that proves to be a receiver's mirror image ends here.</summary>
    private bool IsPresent(Examination found, int source, double threshold)
    {
        var track = tracker.Find(found.Scene.Priors[source].TrackKey);
        if (learner.IsMirrorImage(found.Scene, source))
        {
            tracker.Drop(track);
            return false;
        }
        var needed = track?.SignificanceNeeded(threshold) ?? 0;
        return found.Significance[source] > needed && !found.Ambiguous.Contains(source);
    }

    /// <summary>
    /// What a fit leaves unexplained has peaks of its own, and so has the clutter around a strong source. A new source
    /// must stand out from both.
    /// </summary>
    private bool StandsOut(Examination found, int source, double threshold)
    {
        var scene = found.Scene;
        var sources = Enumerable.Range(0, scene.Count);
        var others = sources
            .Where(k => k != source)
            .Select(scene.Power)
            .Concat(
                tracker
                    .Tracks.Where(track =>
                        track.IsBackground && track.Direction.AngleTo(scene.Directions[source]) > beamwidth / 2
                    )
                    .Select(track => track.Power)
            );
        var isClutter =
            scene.IsFaint(scene.Power(source), model.Noise)
            && others.Any(power => scene.IsFaint(power, model.Noise) && power > scene.Power(source) / Alike);
        return !isClutter && (found.Doubt == 1 || found.Significance[source] > threshold * found.Doubt);
    }

    private void DemoteBeyondLimit(Examination found, List<int> wanted, List<int> background)
    {
        // Sources that are not yet placed, and tracks that these looks do not measure, hold their places too.
        var scene = found.Scene;
        var preferred = Enumerable
            .Range(0, scene.Count)
            .Where(k =>
                wanted.Contains(k)
                || found.Ambiguous.Contains(k)
                || tracker.Find(scene.Priors[k].TrackKey) is { Id: not null, Misses: 0 }
            )
            .OrderByDescending(k => scene.Power(k) * (scene.Priors[k].Confirmed ? Incumbency : 1));
        background.AddRange(preferred.Skip(limit).Where(wanted.Contains).ToArray());
        wanted.RemoveAll(background.Contains);
    }
}
