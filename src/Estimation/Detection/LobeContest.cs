using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Decides which lobe a new source is on. Each direction that looks like it is fitted in its place, and it is placed
/// only when one leads all the others clearly: in the latest looks, or else in the recent ones together.
/// </summary>
internal sealed class LobeContest(ArrayModel model, SceneFitter fitter, ResidualSearch residual, ArrayLearner learner)
{
    // Twice the logarithm of odds of a thousand to one.
    private const double ClearLead = 14;

    // The fewer channels a network has left over, the more often errors make a wrong lobe fit. So they count
    // 1 + this / spare³ times.
    private const double Luck = 6;

    // Shares of a source's present power that the recent looks hold. Below the first it has just started. Below the
    // second, noise has lifted something that is too faint to follow.
    private const double StartingShare = 0.125;
    private const double LastingShare = 0.4;

    private const int MostRivals = 8;

    // A rival has at least this share of the highest score, and of the source's own pattern over the looks.
    private const double LeastScore = 0.4;
    private const double LeastLikeness = 0.25;

    // Directions whose responses are this alike at the antennas are mirror images, which no look can tell apart.
    private const double Twins = 0.9999;

    private readonly double sameLobe = 0.35 * model.Manifold.Beamwidth();

    /// <summary>Moves each source without a track to its best lobe, and marks those that cannot be placed.</summary>
    /// <param name="found">The fit.</param>
    /// <param name="recent">Earlier looks that may help. The latest are added to them.</param>
    public Examination Settle(Examination found, RecentLooks? recent)
    {
        recent?.Add(fitter.Looks);
        foreach (var source in found.Scene.Untracked)
        {
            var (best, suspects) = Judge(found, source, recent);
            if (!IsSameLobe(best.Direction, found.Scene.Directions[source]) && fitter.Refine(best.Scene) is { } moved)
                found = fitter.Examine(moved) with { Ambiguous = found.Ambiguous, Suspects = found.Suspects };
            if (suspects.Count > 0)
                found = found.Unplacing(source, suspects);
        }
        recent?.Waited = found.Ambiguous.Count > 0 ? recent.Waited + fitter.Looks.Length : 0;
        return found;
    }

    /// <summary>The best lobe of the latest looks, and those still in doubt: none once the source is placed.</summary>
    private (Suspect Best, List<Suspect> Suspects) Judge(Examination found, int source, RecentLooks? recent)
    {
        var allowance = new Allowance(learner.ErrorPowerToPlace, fitter.Fading);
        var latest = Race(fitter.Looks, found.Scene, source, allowance);
        var alone = (latest[0], latest.Count > 1 ? latest : []);

        // In one dwell behind a network, noise can give a weak source a clear lead on a wrong lobe.
        var isWeak =
            fitter.Looks.Length == 1
            && !learner.Array.IsOrdinary
            && found.Significance[source] < TrackState.StrongSignificance * Math.Max(1, found.Misfit);
        if (recent is null || (latest.Count == 1 && !isWeak && recent.Waited == 0))
            return alone;
        if (recent.Joined() is not { } joined || (isWeak && learner.IsNoiseUnknown))
            return (latest[0], latest);

        var together = Race(joined, found.Scene, source, recent.Adjust(allowance));
        var winner = together is [var only]
            ? Race(fitter.Looks, only.Scene, source, allowance).Find(lobe => IsSameLobe(lobe.Direction, only.Direction))
            : null;
        var share = recent.AreOfOneBurst ? 1 : together[0].Power / (winner ?? latest[0]).Power;
        if (winner is not null && share is < StartingShare or > LastingShare)
            return (winner, []);
        return share < StartingShare ? alone : (latest[0], together);
    }

    /// <summary>The lobes that are still standing in these looks, the best first.</summary>
    private List<Suspect> Race(Look[] looks, Scene start, int source, Allowance allowance)
    {
        var spare = Math.Max(1, looks.Sum(look => look.Channels) - start.Components);
        var luck = learner.Array.IsOrdinary ? 1 : 1 + Luck / Math.Pow(spare, 3);
        var errorPower = Math.Min(allowance.ErrorPower * luck, Allowance.WorstErrorPower);
        using var restorer = fitter.Allowing(allowance with { ErrorPower = errorPower });
        fitter.Use(looks, fitter.Seconds);
        if (fitter.Refine(start) is not { Scene: var scene } own)
            return [new(start, source, 0)];

        List<Fit> fits = [own];
        foreach (var fit in RivalStarts(scene, source).Select(fitter.RefineAndLink).OfType<Fit>())
        {
            // A fit in which it has only changed places with another source is no rival.
            var taken = fits.Select(other => other.Scene.Directions[source]).Concat(scene.Directions);
            if (!taken.Any(direction => IsSameLobe(direction, fit.Scene.Directions[source])))
                fits.Add(fit);
        }
        var best = fits.MinBy(fit => fit.Cost)!;
        var doubt = Hearing.Of(fitter, fitter.Examine(best), source).Doubt;
        var heard = scene.Power(source) * fitter.Gain(scene.Source(source)) / scene.Noise;
        var entries = fits.ConvertAll(fit => new Suspect(
            fit.Scene,
            source,
            best.GainOver(fit) / doubt + Vagueness(fit.Scene, source, heard)
        ));
        entries.Sort((one, other) => one.Behind.CompareTo(other.Behind));

        // Users narrow the search to rule lobes out, so one outside it wins only by a clear lead.
        var inside = entries.FindAll(entry => model.Space.Contains(entry.Direction));
        if (inside is not [var leader, ..] || leader.Behind > entries[0].Behind + ClearLead)
            return [entries[0]];
        return
        [
            .. inside
                .Where(entry => entry == leader || model.Manifold.Likeness(entry.Direction, leader.Direction) < Twins)
                .Select(entry => entry with { Behind = entry.Behind - leader.Behind })
                .Where(entry => entry.Behind < ClearLead),
        ];
    }

    /// <summary>
    /// Near a null of the network a source would have to be very strong, and errors could then bend it into any
    /// response. So that lobe predicts little, and pays for it in each channel that is left over.
    /// </summary>
    private double Vagueness(Scene scene, int source, double heardSnr)
    {
        var leak = fitter.ErrorPower * heardSnr / fitter.Gain(scene.Source(source));
        var spare = Math.Max(0, fitter.Looks[0].Channels - scene.Components);
        return 2 * spare * fitter.Looks.Sum(look => Math.Log(1 + look.Snapshots * look.Network.MeanGain * leak));
    }

    private List<Scene> RivalStarts(Scene scene, int source)
    {
        var own = scene.Source(source);
        var others = scene.Without(source);
        var peaks = residual.Candidates(fitter, others, 0);
        var ownScore = peaks.Find(peak => IsSameLobe(peak.Direction, own.Direction)).Score;
        return
        [
            .. peaks
                .TakeWhile(peak => peak.Score > LeastScore * peaks[0].Score)
                .Where(peak => !IsSameLobe(peak.Direction, own.Direction))
                .Where(peak =>
                    peak.Score > ownScore
                    || fitter.Likeness(others, own, own with { Direction = peak.Direction }) > LeastLikeness
                )
                .Take(MostRivals)
                .Select(peak => scene.Replacing(source, peak.Start(model.Manifold))),
        ];
    }

    private bool IsSameLobe(Direction one, Direction other) => one.AngleTo(other) < sameLobe;
}
