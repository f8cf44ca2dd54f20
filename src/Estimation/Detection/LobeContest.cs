using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Decides which lobe a new source is on. Each direction that looks like it is fitted in its place, and it is placed
/// only when one leads all the others clearly. Otherwise their standings carry over to the next search, and add up.
/// </summary>
internal sealed class LobeContest(ArrayModel model, SceneFitter fitter, ResidualSearch residual, SourceWorth worth)
{
    // Twice the logarithm of odds of a thousand to one.
    private const double ClearLead = 14;
    private const double OutOfTheRace = 2 * ClearLead;

    private const int MostRivals = 8;

    // A rival has at least this share of the highest score, and of the source's own pattern over the looks.
    private const double LeastScore = 0.4;
    private const double LeastLikeness = 0.25;

    // Directions whose responses are this alike at the antennas are mirror images, which no look can tell apart.
    private const double Twins = 0.9999;

    private const int MemoryDwells = 4;

    private readonly double sameLobe = 0.35 * model.Manifold.Beamwidth();
    private List<Suspect> earlier = [];
    private double forgottenAt;

    /// <summary>The directions that are still in the race after the last contest.</summary>
    public IReadOnlyList<Suspect> Standing { get; private set; } = [];

    public void Forget() => earlier = [];

    /// <summary>Moves each source without a track to its best lobe, and marks those that cannot be placed.</summary>
    /// <param name="found">The fit.</param>
    /// <param name="memorySeconds">How long the standings last, if a few dwells do not take longer.</param>
    public Examination Settle(Examination found, double memorySeconds)
    {
        Standing = [];
        if (Array.TrueForAll(found.Scene.Priors, prior => prior.TrackKey is not null))
            return found;
        var look = fitter.Looks[^1];
        if (look.Seconds > forgottenAt)
            Forget();
        forgottenAt = look.Seconds + Math.Max(MemoryDwells * look.Dwell.DurationSeconds, memorySeconds);

        // One dwell cannot show that the array is free of errors, which matters behind two channels and under a Φ that
        // was made for something else. With one channel to spare, a second such Φ must agree.
        var isGlance = fitter.Looks.Length == 1 && look.Dwell.Setting.Mode != DwellMode.Fixed;
        var isFrail = isGlance || (fitter.Looks.Length == 1 && look.Channels == 2 && model.Manifold.Antennas > 2);
        var isUntested = isGlance && look.Channels == found.Scene.Components + 1 && earlier.Count == 0;
        List<Suspect> all = [];
        for (var k = 0; k < found.Scene.Count; k++)
        {
            if (found.Scene.Priors[k].TrackKey is not null)
                continue;
            var race = Race(found.Scene, k, isFrail ? Allowance.Least.ErrorPower : 0);
            var leader = race[0].Scene;
            if (!IsSameLobe(leader.Directions[k], found.Scene.Directions[k]) && fitter.Refine(leader) is { } moved)
                found = fitter.Examine(moved) with { Ambiguous = found.Ambiguous };
            var entries = race.ConvertAll(each => Suspect.Of(each.Scene, k, model.Noise, each.Behind));
            all.AddRange(entries);
            var standing = entries.FindAll(entry => entry.Behind < ClearLead);
            if (standing.Count == 1 && !isUntested)
                continue;
            found = found with { Ambiguous = [.. found.Ambiguous, k] };
            Standing = [.. Standing, .. standing];
        }
        earlier = all;
        return found;
    }

    /// <summary>The scene with the source on each of its lobes, the best first.</summary>
    private List<(Scene Scene, double Behind)> Race(Scene scene, int source, double leastErrorPower)
    {
        var starts = RivalStarts(scene, source);
        if (starts.Count == 0)
            return [(scene, 0)];

        using var allowance = fitter.Allowing(Math.Max(worth.ErrorPower(new(fitter, scene)), leastErrorPower));
        if (fitter.Refine(scene) is not { } own)
            return [(scene, 0)];
        List<Fit> fits = [own];
        foreach (var fit in starts.Select(fitter.RefineAndLink).OfType<Fit>())
        {
            if (!fits.Exists(other => IsSameLobe(other.Scene.Directions[source], fit.Scene.Directions[source])))
                fits.Add(fit);
        }

        var doubt = Hearing.Of(fitter, fitter.Examine(fits.MinBy(fit => fit.Cost)!), source).Doubt;
        var entries = fits.Select(fit => (fit.Scene, Behind: Behind(fit))).OrderBy(entry => entry.Behind).ToList();

        // Users narrow the search to rule lobes out, so one outside it wins only by a clear lead.
        var inside = entries.FindAll(entry => model.Space.Contains(entry.Scene.Directions[source]));
        if (inside is not [var leader, ..] || leader.Behind > entries[0].Behind + ClearLead)
            return [(entries[0].Scene, 0)];
        var rivals = inside.Where(entry =>
            model.Manifold.Likeness(entry.Scene.Directions[source], leader.Scene.Directions[source]) < Twins
        );
        return
        [
            (leader.Scene, 0),
            .. rivals.Select(each => (each.Scene, Math.Min(each.Behind - leader.Behind, OutOfTheRace))),
        ];

        double Behind(Fit fit) =>
            worth.Gain(own, fit) / doubt
            + Vagueness(scene, source, fit.Scene.Source(source))
            + (earlier.Find(each => IsSameLobe(each.Direction, fit.Scene.Directions[source]))?.Behind ?? Unentered);
    }

    /// <summary>
    /// The standing of a lobe that was not entered. In a full race it may have been as good as the last.
    /// </summary>
    private double Unentered => earlier.Count > MostRivals ? earlier.Max(each => each.Behind) : OutOfTheRace;

    /// <summary>
    /// Near a null of the network, errors could bend a source into any response of a single dwell. So that direction
    /// predicts little, and pays for it in each channel that is left over.
    /// </summary>
    private double Vagueness(Scene scene, int source, PointSource rival)
    {
        if (fitter.Looks is not [var look])
            return 0;
        var heard = scene.Power(source) * fitter.Gain(scene.Source(source)) / scene.Noise;
        var spread = look.Snapshots * heard * fitter.ErrorPower * look.Network.MeanGain / fitter.Gain(rival);
        return 2 * Math.Max(0, look.Channels - scene.Components) * Math.Log(1 + spread);
    }

    private List<Scene> RivalStarts(Scene scene, int source)
    {
        var own = scene.Source(source);
        var peaks = residual.Candidates(fitter, scene.Without(source), 0);
        var ownScore = peaks.Find(peak => IsSameLobe(peak.Direction, own.Direction)).Score;
        return
        [
            .. peaks
                .TakeWhile(peak => peak.Score > LeastScore * peaks[0].Score)
                .Where(peak => !IsSameLobe(peak.Direction, own.Direction))
                .Where(peak =>
                    peak.Score > ownScore
                    || fitter.Likeness(own, own with { Direction = peak.Direction }) > LeastLikeness
                )
                .Take(MostRivals)
                .Select(peak => scene.Replacing(source, peak.Start(model.Manifold))),
        ];
    }

    private bool IsSameLobe(Direction one, Direction other) => one.AngleTo(other) < sameLobe;
}
