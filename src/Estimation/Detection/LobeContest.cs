using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Decides which lobe a new source is on. Each direction that looks like it is fitted in its place, and it is placed
/// only when one leads all the others clearly. Otherwise their standings carry over to the next search, and add up.
/// A single dwell of a network has so few numbers that the leader must also fit too well for a coincidence.
/// </summary>
internal sealed class LobeContest(ArrayModel model, SceneFitter fitter, ResidualSearch residual, SourceWorth worth)
{
    // Twice the logarithm of odds of a thousand to one.
    private const double ClearLead = 14;
    private const double OutOfTheRace = 2 * ClearLead;

    private const double MostCoincidence = 2e-5;

    // A later dwell may still move the direction a little, which makes a fit so many times more likely.
    private const double Leeway = 4;

    private const int MostRivals = 8;

    // A rival has at least this share of the highest score, and of the source's own pattern over the looks.
    private const double LeastScore = 0.4;
    private const double LeastLikeness = 0.25;

    // Directions whose responses are this alike at the antennas are mirror images, which no look can tell apart.
    private const double Twins = 0.9999;

    // In beamwidths.
    private const double SameLobe = 0.35;

    private const double MemorySeconds = 0.2;
    private const double ScanMemorySeconds = 3;
    private const int MemoryDwells = 4;

    private readonly double sameLobe = SameLobe * model.Manifold.Beamwidth();
    private readonly HashSet<CombiningMatrix> seenUnder = [];
    private List<Suspect> earlier = [];
    private double forgottenAt;

    /// <summary>The directions that are still in the race after the last contest.</summary>
    public IReadOnlyList<Suspect> Standing { get; private set; } = [];

    public void Forget() => earlier = [];

    /// <summary>Moves each source without a track to its best lobe, and marks those that cannot be placed.</summary>
    public Examination Settle(Examination found, bool isGlance = false)
    {
        Standing = [];
        if (Array.TrueForAll(found.Scene.Priors, prior => prior.TrackKey is not null))
            return found;
        var look = fitter.Looks[^1];
        if (look.Seconds > forgottenAt)
            earlier = [];
        if (earlier.Count == 0)
            seenUnder.Clear();

        List<(int Source, List<Suspect> Entries)> races = [];
        for (var k = 0; k < found.Scene.Count; k++)
        {
            if (found.Scene.Priors[k].TrackKey is not null)
                continue;
            var race = Race(found.Scene, k, isGlance);
            var leader = race[0].Scene;
            if (!IsSameLobe(leader.Directions[k], found.Scene.Directions[k]) && fitter.Refine(leader) is { } moved)
                found = fitter.Examine(moved);
            var entries = race.ConvertAll(entry => new Suspect(
                entry.Scene.Directions[k],
                entry.Scene.Snr(k, model.Noise),
                entry.Behind
            )
            {
                Coincidence = isGlance ? Coincidence(entry.Scene, k) : 0,
            });
            races.Add((k, entries));
        }

        // In a single dwell, a newcomer on the wrong lobe can put another on a wrong one too.
        var open = races.FindAll(race => !IsSettled(race.Entries));
        open = isGlance && open.Count > 0 ? races : open;
        List<Suspect> suspects = [.. open.SelectMany(race => race.Entries)];
        earlier = isGlance ? suspects : [.. races.SelectMany(race => race.Entries)];
        forgottenAt =
            look.Seconds
            + Math.Max(
                MemoryDwells * look.Dwell.DurationSeconds,
                fitter.Looks.Length > 1 ? ScanMemorySeconds : MemorySeconds
            );
        seenUnder.Add(look.Dwell.Setting.Matrix);
        Standing = [.. suspects.Where(suspect => suspect.Behind < ClearLead)];
        return found with { Ambiguous = open.ConvertAll(race => race.Source) };
    }

    private static bool IsSettled(List<Suspect> entries) =>
        entries[0].Coincidence < MostCoincidence && entries.Skip(1).All(rival => rival.Behind >= ClearLead);

    /// <summary>The scene with the source on each of its lobes, the best first.</summary>
    private List<(Scene Scene, double Behind)> Race(Scene scene, int source, bool isGlance)
    {
        var starts = RivalStarts(scene, source);
        if (starts.Count == 0)
            return [(scene, 0)];

        var leak = new Leakage(fitter, scene).ArrayErrorPower;

        // A single dwell of a network has too few numbers to show that the array is free of errors.
        var errorPower = Math.Min(Math.Max(leak, fitter.ErrorPower), Allowance.WorstErrorPower);
        using var allowance = isGlance ? fitter.Doubting(errorPower) : fitter.Allowing(errorPower);
        if (fitter.Refine(scene) is not { } own)
            return [(scene, 0)];
        List<Fit> fits = [own];
        foreach (var fit in starts.Select(fitter.RefineAndLink).OfType<Fit>())
        {
            if (!fits.Exists(other => IsSameLobe(other.Scene.Directions[source], fit.Scene.Directions[source])))
                fits.Add(fit);
        }

        var doubt = Hearing.Of(fitter, fitter.Examine(fits.MinBy(fit => fit.Cost)!), source).Doubt;
        var entries = fits.Select(fit =>
                (fit.Scene, Behind: worth.Gain(own, fit) / doubt + (Earlier(fit.Scene, source)?.Behind ?? OutOfTheRace))
            )
            .OrderBy(entry => entry.Behind)
            .ToList();

        // Users narrow the search to rule lobes out, so one outside it wins only by a clear lead.
        var inside = entries.FindAll(entry => model.Space.Contains(entry.Scene.Directions[source]));
        if (inside is not [var leader, ..] || leader.Behind > entries[0].Behind + ClearLead)
            return [(entries[0].Scene, 0)];
        return
        [
            .. inside
                .Where(
                    (entry, rank) =>
                        rank == 0
                        || model.Manifold.Likeness(entry.Scene.Directions[source], leader.Scene.Directions[source])
                            < Twins
                )
                .Select(entry => (entry.Scene, Math.Min(entry.Behind - leader.Behind, OutOfTheRace))),
        ];
    }

    /// <summary>
    /// The chance that a random response would lie as near to one of the array's as this one does. Each channel that
    /// the sources leave over adds two dimensions in which it could have missed.
    /// </summary>
    private double Coincidence(Scene scene, int source)
    {
        var look = fitter.Looks[0];
        var response = fitter.Responses(scene.Source(source))[0];
        var seen = fitter.Model(0, scene);
        var snr = scene.Power(source) * ComplexSpan.Power(response) / scene.Noise;
        var squaredMiss =
            seen.MisfitAlong(seen.Residual(look.Covariance, scene), response, scene) * (1 + snr) / (snr * snr);

        // In a scan the tracks' directions are held, and without errors only their powers are free.
        var held =
            look.Dwell.Setting.Mode == DwellMode.Scan && fitter.ErrorPower == 0
                ? scene.Priors.Count(prior => prior.TrackKey is not null)
                : 0;
        var dimensions = 2 * (look.Channels - scene.Components) + held - model.Space.Dimensions;
        var chance = Math.Pow(Math.Min(1, squaredMiss), Math.Max(0, dimensions) / 2.0);

        // The first dwell had every lobe to choose from. The same Φ again would only repeat a coincidence.
        var lobes = residual.Grid.Count / 2.0;
        return Earlier(scene, source)?.Coincidence is not (> 0 and var before) ? lobes * chance
            : seenUnder.Contains(look.Dwell.Setting.Matrix) ? Math.Min(before, lobes * chance)
            : before * Math.Min(1, Leeway * chance);
    }

    private List<Scene> RivalStarts(Scene scene, int source)
    {
        var own = scene.Source(source);
        var peaks = residual.Candidates(fitter, scene.Without(source), 0).ToList();
        var ownScore = peaks.Find(peak => IsSameLobe(peak.Direction, own.Direction)).Score;
        return
        [
            .. peaks
                .TakeWhile(peak => peak.Score > LeastScore * peaks[0].Score)
                .Where(peak => !IsSameLobe(peak.Direction, own.Direction))
                .Where(peak =>
                    peak.Score > ownScore || Likeness(own, own with { Direction = peak.Direction }) > LeastLikeness
                )
                .Take(MostRivals)
                .Select(peak =>
                    scene.Replacing(source, SourcePrior.Unknown(peak.Direction, peak.Power, model.Manifold))
                ),
        ];
    }

    private Suspect? Earlier(Scene scene, int source) =>
        earlier
            .Where(suspect => IsSameLobe(suspect.Direction, scene.Directions[source]))
            .Cast<Suspect?>()
            .FirstOrDefault();

    private bool IsSameLobe(Direction one, Direction other) => one.AngleTo(other) < sameLobe;

    /// <summary>The correlation of what two sources would add to the looks' covariances.</summary>
    private double Likeness(PointSource one, PointSource other)
    {
        var left = fitter.Responses(one);
        var right = fitter.Responses(other);
        return Overlap(left, right) / Math.Sqrt(Overlap(left, left) * Overlap(right, right));

        static double Overlap(Complex[][] left, Complex[][] right) =>
            left.Zip(right, (x, y) => ComplexSpan.Inner(x, y).Power()).Sum();
    }
}
