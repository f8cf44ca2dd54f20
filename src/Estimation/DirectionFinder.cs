using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Detection;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Learning;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation;

/// <summary>
/// Dwells of one band in; estimates and tracks out. It depends on nothing but the dwells and the settings that they
/// carry, so the same dwells always give the same results. One thread uses it at a time.
/// </summary>
public sealed partial class DirectionFinder
{
    // What a search teaches of the array may change what it finds, so it is repeated, but only this often.
    private const int MostRepeats = 5;

    private readonly ScanCollector scan = new();
    private readonly ScanCollector group = new();
    private readonly MisfitWatch watch = new();
    private readonly NoiseLevel noise = new();
    private readonly EstimationOptions options;
    private readonly SceneFitter fitter;
    private readonly SourceSearch search;
    private readonly NewcomerSearch newcomers;
    private readonly Selection selection;
    private double lastDoubt = 1;
    private double doubtBefore = 1;
    private int sinceFreshSearch;
    private int interruptions;
    private int modelVersion;

    public DirectionFinder(ArrayModel model, EstimationOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxSources, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.MaxSources, Limits.Sources);
        Model = model;
        this.options = options;
        fitter = new(model.Manifold, model.Space);
        Learner = new(model, options, fitter);
        search = new(model, options, fitter, Learner);
        newcomers = new(fitter, search, Learner);
        Tracker = new(model.Surroundings(), model.Manifold.Beamwidth(), options);
        selection = new(new(model, options, fitter, Learner), fitter, Tracker, Learner, model, options.MaxSources);
    }

    internal ArrayModel Model { get; }

    internal Tracker Tracker { get; }

    internal ArrayLearner Learner { get; }

    /// <summary>The spectrum of the last scan or fixed dwell, for display.</summary>
    internal Spectrum? Spectrum { get; private set; }

    public DwellResult Process(Dwell dwell)
    {
        Tracker.Predict(dwell.Seconds);
        Learner.Notice(dwell);
        LoosenAfterLearning();
        (dwell.Setting.Mode == DwellMode.Scan ? group : scan).Interrupt();
        var now = dwell.Seconds;
        var result = dwell.Setting.Mode switch
        {
            DwellMode.Focus when dwell.Setting.ScanSteps == 1 => Follow([dwell], now),
            DwellMode.Focus => group.Add(dwell) is { } dwells ? Follow(dwells, now) : null,
            DwellMode.Scan => Scan(dwell),
            _ => Search([dwell], now, recentDwells),
        };
        return result ?? Result([], now);
    }

    /// <summary>Fits fixed dwells of one moment, under any number of matrices, as one.</summary>
    internal DwellResult FitTogether(Dwell[] dwells)
    {
        Array.ForEach(dwells, Learner.Notice);
        return Search(dwells, dwells[^1].Seconds, null) ?? Result([], dwells[^1].Seconds);
    }

    private void ShowSpectrum(Scene scene)
    {
        var shown = options.Method == EstimationMethod.Ml ? EstimationMethod.Capon : options.Method;
        Spectrum = new(Model.Manifold, fitter.Looks, shown, scene.Count);
    }

    private void LoosenAfterLearning()
    {
        if (modelVersion == Learner.Array.DesignVersion)
            return;
        modelVersion = Learner.Array.DesignVersion;
        foreach (var track in Tracker.Tracks)
            track.Loosen();
    }

    private bool IsDoubtful(Examination found) => found.IsPoor || Learner.NeedsWildErrors;

    private DwellResult Result(List<Estimate> estimates, double now, double? misfit = null) =>
        new(estimates, Tracker.Report(now)) { ArrayError = Math.Sqrt(Learner.ErrorPower), Misfit = misfit };
}
