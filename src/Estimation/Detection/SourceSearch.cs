using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Methods;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Decides how many sources there are, and where: adds them one at a time while each is worth more than the threshold,
/// takes out those that no longer are, and settles the new ones' lobes. It looks beyond the user's search and limit,
/// because a source that is left out of the fit bends the others.
/// </summary>
internal sealed class SourceSearch
{
    private const int CandidatesTried = 3;
    private const int MostTrials = 6;
    private const double UsualThreshold = 25;

    // The score is only a first step toward the likelihood ratio, so a peak may fall short of the threshold by this
    // factor.
    private const double ScoreShortfall = 0.8;

    // Once a candidate has succeeded, those below this share of the highest score are not tried.
    private const double Rival = 0.7;

    // In beamwidths: how near a peak must be to a source to suggest that it is two, and how far each then starts from
    // it.
    private const double Flank = 1.5;
    private const double SplitApart = 0.15;

    private readonly ArrayModel model;
    private readonly EstimationOptions options;
    private readonly SceneFitter fitter;
    private readonly ResidualSearch residual;
    private readonly SourceWorth worth;
    private readonly CrowdSearch crowds;
    private (WhitenedNetwork?, int) thresholdFor;

    public SourceSearch(
        ArrayModel model,
        EstimationOptions options,
        SceneFitter fitter,
        Func<Scene, double> unevenNoise
    )
    {
        this.model = model;
        this.fitter = fitter;
        this.options = options;
        residual = new(model.Manifold, model.Surroundings());
        worth = new(model, fitter, unevenNoise);
        crowds = new(model, options, fitter);
        Lobes = new(model, fitter, residual, worth);
    }

    public LobeContest Lobes { get; }

    /// <summary>The significance that a new source needed in the last search.</summary>
    public double LastThreshold { get; private set; } = UsualThreshold;

    /// <summary>Searches from the known sources, and fits at most <paramref name="room"/> in all.</summary>
    public Examination? Search(Scene known, int room)
    {
        if (thresholdFor != (fitter.Looks[0].Network, fitter.Looks.Length))
            LastThreshold = FalseAlarmThreshold.For(options.FalseAlarmRate, fitter, model, residual.Grid);
        thresholdFor = (fitter.Looks[0].Network, fitter.Looks.Length);
        if ((fitter.RefineAndLink(known) ?? fitter.RefineAndLink(known.Unlinked())) is not { } first)
            return null;

        // A source that has stopped may have stood in for a new one, and gives up its place once that is found.
        var found = Prune(fitter.Examine(first), SilentSource);
        var added = 0;
        for (; added < 2 * room && AddSource(found, room) is { } larger; added++)
        {
            found = Prune(fitter.Examine(larger), SilentSource);
            if (found.Scene.Count <= room)
                continue;
            var newest = found.Scene.Count - 1;
            var weakest = Weakest(found) ?? newest;
            found = fitter.Examine(fitter.RefineWithout(found.Scene, weakest) ?? found.Fit);
            if (weakest == newest || found.Scene.Count > room)
                break;
        }
        return crowds.Improve(Prune(found, current => Worthless(current, all: added > 0)), LastThreshold);
    }

    /// <summary>
    /// The fit with one more source that repeats another's signal, if that is worth it. Such a source looks like errors
    /// of the array, so a search that allows for those passes it over.
    /// </summary>
    public Examination? WithEcho(Examination found)
    {
        var scene = found.Scene;
        if (
            scene.Count == 0
            || !fitter.MayLink
            || IsAtLimit(scene)
            || found.Fit.Parameters + 2 * worth.ParametersPerSource >= fitter.Measurements
            || (fitter.ErrorPower == 0 && found.Doubt == 1)
        )
            return null;
        var strongest = Enumerable.Range(0, scene.Count).MaxBy(scene.Power);
        using var allowance = fitter.Doubting(0);
        var best = residual
            .EchoCandidates(fitter, scene, strongest)
            .Take(CandidatesTried)
            .Select(peak =>
                fitter.Refine(
                    scene
                        .With(SourcePrior.Unknown(peak.Direction, peak.Power, model.Manifold))
                        .Linking(scene.Count, strongest)
                )
            )
            .Where(fit => fit is not null && fit.Scene.IsEcho(scene.Count, strongest))
            .MinBy(fit => fit!.Cost);
        return best is not null && IsWorthIt(best.Scene, scene.Count) ? fitter.Examine(best) : null;
    }

    private static int? SilentSource(Examination found)
    {
        for (var k = 0; k < found.Significance.Length; k++)
        {
            if (found.Significance[k] < Presence.LeastSignificance && found.Significance[k] == found.Significance.Min())
                return k;
        }
        return null;
    }

    private static int? Weakest(Examination found) =>
        Enumerable
            .Range(0, found.Scene.Count)
            .Where(k => !found.Scene.Priors[k].Confirmed)
            .Cast<int?>()
            .MinBy(k => found.Significance[k!.Value]);

    /// <summary>The best fit with one more source, if that is worth it.</summary>
    private Fit? AddSource(Examination found, int room)
    {
        var fit = found.Fit;

        // No source can explain more than all of the misfit.
        if (
            fit.Parameters + worth.ParametersPerSource > fitter.Measurements
            || found.Misfit * found.Freedom < ScoreShortfall * LastThreshold
        )
            return null;

        // Without room, a new source must be able to displace the weakest.
        var needed =
            found.Scene.Count < room ? LastThreshold
            : Weakest(found) is { } weakest ? Math.Max(LastThreshold, found.Significance[weakest] / ScoreShortfall)
            : LastThreshold;
        Fit? best = null;
        double? highest = null;
        foreach (
            var candidate in residual
                .Candidates(fitter, fit.Scene, ScoreShortfall * Math.Sqrt(needed))
                .Take(CandidatesTried)
        )
        {
            highest ??= candidate.Score;
            if (best is not null && candidate.Score < Rival * highest && fitter.ErrorPower == 0)
                break;
            foreach (var trial in Starts(fit.Scene, candidate).Select(fitter.RefineAndLink).OfType<Fit>())
            {
                var isBest = best is null || worth.Gain(trial, best) > 1;
                if (
                    isBest
                    && worth.Gain(trial, fit) > LastThreshold
                    && (!IsAtLimit(fit.Scene) || worth.IsUsefulBackground(trial.Scene))
                    && IsWorthIt(trial.Scene, trial.Scene.Count - 1)
                )
                    best = trial;
            }
        }
        return best;
    }

    private bool IsAtLimit(Scene scene) => scene.Directions.Count(model.Space.Contains) >= options.MaxSources;

    private bool IsWorthIt(Scene scene, int source) => worth.Exceeds(scene, source, LastThreshold);

    private IEnumerable<Scene> Starts(Scene scene, ResidualSearch.Candidate candidate)
    {
        var manifold = model.Manifold;
        yield return scene.With(SourcePrior.Unknown(candidate.Direction, candidate.Power, manifold));

        // Two close sources first appear as one between them, with a peak on its flank.
        for (var k = 0; k < scene.Count; k++)
        {
            var between = scene.Directions[k];
            var toward = model.Space.Step(between, candidate.Direction);
            if (toward.Length == 0 || toward.Length > Flank * manifold.Beamwidth())
                continue;
            var apart = toward * (SplitApart * manifold.Beamwidth() / toward.Length);
            var half = scene.Power(k) / 2;
            yield return scene
                .Without(k)
                .With(SourcePrior.Unknown(model.Space.Move(between, apart * -1), half, manifold))
                .With(SourcePrior.Unknown(model.Space.Move(between, apart), half, manifold));
        }
    }

    private Examination Prune(Examination found, Func<Examination, int?> unwanted)
    {
        while (unwanted(found) is { } source && fitter.RefineWithout(found.Scene, source) is { } smaller)
            found = fitter.Examine(smaller);
        return found;
    }

    /// <summary>
    /// A source that an earlier, poorer fit needed, and that the others can now do without. Each trial costs two fits,
    /// so sources that have long been followed are tried only when the scene has changed.
    /// </summary>
    private int? Worthless(Examination found, bool all)
    {
        var scene = found.Scene;
        if (scene.Count == 0 || (!all && !Array.Exists(scene.Priors, prior => prior.IsOnTrial)))
            return null;
        return Enumerable
            .Range(0, scene.Count)
            .Where(k => scene.Priors[k].IsOnTrial || (all && !scene.Priors[k].Confirmed))
            .OrderByDescending(scene.Power)
            .Where((k, rank) => rank < MostTrials || IsInsignificant(k))
            .Reverse()
            .Cast<int?>()
            .FirstOrDefault(k =>
                IsInsignificant(k!.Value)
                || !IsWorthIt(scene, k.Value)
                || worth.IsUnevenNoise(scene, k.Value, LastThreshold)
            );

        bool IsInsignificant(int source) =>
            scene.Count > 1
            && !scene.Priors[source].Confirmed
            && found.Significance[source] < ScoreShortfall * LastThreshold;
    }
}
