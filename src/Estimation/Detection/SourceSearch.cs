using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;
using AdaptiveDoa.Estimation.Methods;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Decides how many sources there are, and where: adds them one at a time while each is worth more than the threshold,
/// and takes out those that no longer are. It looks beyond the user's search and limit, because a source that is left
/// out of the fit bends the others.
/// </summary>
internal sealed class SourceSearch
{
    private const int CandidatesTried = 3;
    private const int MostTrials = 6;
    private const double UsualThreshold = 25;

    // The score is only a first step toward the likelihood ratio, so it may fall short of the threshold by this factor.
    private const double ScoreShortfall = 0.8;

    private readonly ArrayModel model;
    private readonly EstimationOptions options;
    private readonly SceneFitter fitter;
    private readonly ResidualSearch residual;
    private readonly SourceWorth worth;
    private readonly CrowdSearch crowds;
    private (WhitenedNetwork?, int) thresholdFor;

    public SourceSearch(ArrayModel model, EstimationOptions options, SceneFitter fitter, ArrayLearner learner)
    {
        this.model = model;
        this.fitter = fitter;
        this.options = options;
        residual = new(model.Manifold, model.Surroundings());
        worth = new(model, fitter, learner);
        crowds = new(model, options, fitter);
        Lobes = new(model, fitter, residual, learner);
    }

    /// <summary>The significance that a new source needed in the last search.</summary>
    public double LastThreshold { get; private set; } = UsualThreshold;

    public LobeContest Lobes { get; }

    /// <summary>Searches from the known sources.</summary>
    public Examination? Search(Scene known)
    {
        if (Start(known) is not { } first)
            return null;
        var found = Prune(first, SilentSource);
        var room = options.MostFitted;
        var added = 0;
        for (; added < 2 * room && found.Scene.Count < room && AddSource(found) is { } larger; added++)
            found = fitter.Examine(larger);
        return crowds.Improve(Prune(found, current => Worthless(current.Scene, all: added > 0)), LastThreshold);
    }

    /// <summary>The fit with one more source, without the known ones that it shows to have stopped.</summary>
    public Examination? WithOneMore(Scene known) =>
        Start(known) is { } first && AddSource(first) is { } larger
            ? Prune(fitter.Examine(larger), SilentSource)
            : null;

    /// <summary>
    /// The fit with one more source that repeats another's signal, if that is worth it. Such a source looks like errors
    /// of the array, so a search that allows for those passes it over.
    /// </summary>
    public Examination? WithEcho(Examination found)
    {
        var scene = found.Scene;
        var hasRoom = found.Fit.Parameters + 2 * worth.ParametersPerSource < fitter.Measurements && !IsAtLimit(scene);
        if (scene.Count == 0 || !fitter.MayLink || !hasRoom || (fitter.ErrorPower == 0 && found.Doubt == 1))
            return null;

        // The errors that were learnt may be this very echo, unless its source is new and they come from others.
        var strongest = Enumerable.Range(0, scene.Count).MaxBy(scene.Power);
        var known = fitter.Looks.Length == 1 && !scene.Priors[strongest].IsEstablished ? fitter.ErrorPower : 0;
        using var allowance = fitter.Doubting(0);
        var best = residual
            .EchoCandidates(fitter, scene, strongest)
            .Take(CandidatesTried)
            .Select(peak => fitter.Refine(scene.With(peak.Start(model.Manifold)).Linking(scene.Count, strongest)))
            .Where(fit => fit is not null && fit.Scene.IsEcho(scene.Count, strongest))
            .MinBy(fit => fit!.Cost);
        if (best is null || fitter.RefineWithout(best.Scene, scene.Count) is not { } without)
            return null;
        var errorPower = Math.Max(known, new Leakage(fitter, best.Scene).ArrayErrorPower);
        return worth.OfEcho(best.Scene, scene.Count, without, errorPower) > LastThreshold ? fitter.Examine(best) : null;
    }

    private Examination? Start(Scene known)
    {
        if (thresholdFor != (fitter.Looks[0].Network, fitter.Looks.Length))
            LastThreshold = FalseAlarmThreshold.For(options.FalseAlarmRate, fitter, model, residual.Grid);
        thresholdFor = (fitter.Looks[0].Network, fitter.Looks.Length);
        return (fitter.RefineAndLink(known) ?? fitter.RefineAndLink(known.Unlinked())) is { } fit
            ? fitter.Examine(fit)
            : null;
    }

    private static int? SilentSource(Examination found) =>
        found.Scene.Count > 0 && found.Significance.Min() is < TrackState.LeastSignificance and var least
            ? Array.IndexOf(found.Significance, least)
            : null;

    /// <summary>The best fit with one more source, if that is worth it.</summary>
    private Fit? AddSource(Examination found)
    {
        // No source can explain more than all of the misfit.
        var fit = found.Fit;
        if (
            fit.Parameters + worth.ParametersPerSource > fitter.Measurements
            || found.Misfit * found.Freedom < ScoreShortfall * LastThreshold
        )
            return null;

        Fit? best = null;
        var peaks = residual.Candidates(fitter, fit.Scene, ScoreShortfall * Math.Sqrt(LastThreshold));
        foreach (var peak in peaks.Take(CandidatesTried))
        {
            if (
                fitter.RefineAndLink(fit.Scene.With(peak.Start(model.Manifold))) is { } trial
                && (best is null || trial.GainOver(best) > 1)
                && trial.GainOver(fit) > LastThreshold
                && (!IsAtLimit(fit.Scene) || worth.IsUsefulBackground(trial.Scene, fit.Scene.Count))
                && worth.Of(trial.Scene, fit.Scene.Count) > LastThreshold
            )
                best = trial;
        }
        return best;
    }

    private bool IsAtLimit(Scene scene) => scene.Directions.Count(model.Space.Contains) >= options.MaxSources;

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
    private int? Worthless(Scene scene, bool all) =>
        !all && !Array.Exists(scene.Priors, prior => prior.IsOnTrial)
            ? null
            : Enumerable
                .Range(0, scene.Count)
                .Where(k => scene.Priors[k].IsOnTrial || (all && !scene.Priors[k].Confirmed))
                .OrderByDescending(scene.Power)
                .Take(MostTrials)
                .Reverse()
                .Where(k => worth.Of(scene, k) <= LastThreshold || worth.IsUnevenNoise(scene, k, LastThreshold))
                .Cast<int?>()
                .FirstOrDefault();
}
