using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>
/// Searches a single dwell of a network, whatever its Φ was for, for one source that has just started.
/// </summary>
internal sealed class NewcomerSearch(ArrayModel model, SceneFitter fitter, SourceSearch search, ArrayLearner learner)
{
    // With fewer channels, a single dwell fits too many directions.
    public const int LeastChannels = 3;

    // A newcomer that raises its part of a dwell by less than this share is better left to a whole scan.
    private const double Loud = 0.25;

    // The next burst may be another transmitter's, so the standings of this one's lobes are soon forgotten.
    private const double MemorySeconds = 0.05;

    public LobeContest Lobes { get; } = search.NewContest();

    /// <summary>A channel must be left over beside a newcomer, or any response could be fitted.</summary>
    public static bool HasRoom(int channels, int sources, int polarizations) =>
        channels >= LeastChannels && (sources + 1) * polarizations < channels;

    /// <summary>Whether the fit of the tracks alone leaves something that is worth a search.</summary>
    public static bool IsLoud(Examination disturbed) =>
        disturbed.Doubt > 1 && JacobiEigen.Solve(disturbed.Residuals[0]).Values[0] >= Loud;

    /// <summary>The fit with the newcomer, or null when the dwell shows none.</summary>
    /// <param name="known">The tracks.</param>
    /// <param name="disturbed">Their fit alone.</param>
    public Examination? Find(Scene known, Examination disturbed)
    {
        if (fitter.Looks[0].Channels < LeastChannels || !IsLoud(disturbed))
            return null;
        var found = search.Search(known, known.Count + 1);
        if (found is not null && learner.AllowsMoreError(found))
            found = search.Search(known, known.Count + 1);
        if (found?.Scene is not { } scene || !HasRoom(fitter.Looks[0].Channels, scene.Count - 1, scene.Polarizations))
            return null;
        int[] newcomers = [.. Enumerable.Range(0, scene.Count).Where(k => scene.Priors[k].TrackKey is null)];
        return newcomers is [var source] && IsPlain(scene, source) ? Lobes.Settle(found, MemorySeconds) : null;
    }

    /// <summary>
    /// A faint source, a coherent pair or a very close one can mimic almost anything in a single dwell.
    /// </summary>
    private bool IsPlain(Scene scene, int source) =>
        scene.Power(source) * fitter.Gain(scene.Source(source)) > Loud * scene.Noise
        && !scene.IsFaint(scene.Power(source), model.Noise)
        && !scene.HasLink(source)
        && !scene.HasNeighbour(source, model.Manifold.Beamwidth() / 4);
}
