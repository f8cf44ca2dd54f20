using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation;

// Scans and fixed dwells: looking for sources anywhere.
public sealed partial class DirectionFinder
{
    private const double PoorFit = Examination.PoorFit;

    // The rise that shows that the scene has changed during a scan.
    private const double Disturbance = 1.5;

    // Newcomers may break off this many scans in a row. Then one runs to its end, for the weak sources.
    private const int MostInterruptions = 2;

    // A newcomer is told from a crowd by the level of the noise, which the first scan shows by this step or its end.
    private const int FirstSteps = 16;

    // Where errors of the array are allowed for, a wrong lobe can fit well enough to hold a track.
    private const int FreshSearchDwells = 64;
    private const int RareFreshSearchDwells = 512;

    // A source moves little within these times, so what they have heard of a weak one adds up.
    private readonly RecentLooks recentScans = new(seconds: 3);
    private readonly RecentLooks recentDwells = new(seconds: 0.4);

    private bool hasScanned;
    private bool hasUnplacedNewcomer;

    private DwellResult? Scan(Dwell dwell)
    {
        var whole = scan.Add(dwell);
        var glance = Glance(dwell);
        hasUnplacedNewcomer = glance?.Unexplained ?? hasUnplacedNewcomer;
        if (whole is null || glance is { HasNewcomer: true })
            return glance;
        var recent = whole.Length > 1 ? recentScans : recentDwells;
        if (Search(whole, dwell.Seconds, recent) is not { } result || glance is { Estimates.Count: > 0 })
            return glance;
        return result with { Suspects = glance?.Suspects ?? [], Unexplained = glance is not null };
    }

    /// <summary>
    /// Looks for a newcomer in one dwell of a scan, so that a burst need not last until the scan ends. Null when the
    /// dwell holds nothing loud beside the tracks.
    /// </summary>
    private DwellResult? Glance(Dwell dwell)
    {
        var setting = dwell.Setting;
        if (
            setting.ScanSteps == 1
            || dwell.Covariance.Rows == 1
            || Learner.Show([dwell], dwell.Seconds) is not { } looks
        )
            return null;
        if (!hasScanned)
            noise.Observe(looks[0].Eigen.Values[^1]);
        if (!hasScanned && setting.ScanStep < FirstSteps)
            return null;

        // What this dwell alone needs in errors must not carry over to the scan.
        using var allowance = fitter.Allowing(new(fitter.ErrorPower, fitter.Fading));
        var known = TrackPriors.From(Tracker, Model, looks, setting, noise.Level);
        if (!Scene.HasRoom(looks[0].Channels, known.Count, known.Polarizations))
            return null;
        var plain = fitter.RefineAndLink(known) is { } fit ? fitter.Examine(fit) : null;
        if (plain is not { IsLoud: true })
            return null;
        if (newcomers.Find(known) is not { } found || IsDoubtful(found))
            return Result([], dwell.Seconds) with { Unexplained = true };

        var fitted = selection.Read(found, search.LastThreshold, k => found.Scene.Priors[k].TrackKey is null);
        var estimates = Tracker.Update(fitted, new(setting, dwell.Seconds) { IsGlance = true });
        return Result(estimates, dwell.Seconds) with
        {
            HasNewcomer = estimates.Count > 0 && interruptions++ < MostInterruptions,
            Unexplained = estimates.Count == 0,
            Suspects = found.Suspects,
        };
    }

    /// <summary>Looks for sources anywhere, in a whole scan or a fixed dwell.</summary>
    /// <param name="dwells">The scan or the dwell.</param>
    /// <param name="now">The time that the directions refer to.</param>
    /// <param name="recent">The earlier searches of this kind. Null where no other will follow.</param>
    private DwellResult? Search(Dwell[] dwells, double now, RecentLooks? recent)
    {
        interruptions = 0;
        var found = Explain(dwells, now);
        for (var repeat = 0; repeat < MostRepeats && found is not null && Learner.Reconsiders(found); repeat++)
            found = Explain(dwells, now);
        if (found is null)
            return null;

        var isScan = dwells[^1].Setting is { Mode: DwellMode.Scan, ScanSteps: > 1 };
        found = search.Lobes.Settle(found, recent);
        noise.Set(found.Scene.Noise);
        ShowSpectrum(found.Scene);
        var evidence = new Evidence(dwells[^1].Setting, now)
        {
            FollowsAScan = isScan && hasScanned,
            Doubtful = IsDoubtful(found) || hasUnplacedNewcomer,
            Disturbed =
                found.Doubt > Disturbance * Math.Min(lastDoubt, doubtBefore)
                || Learner.IsSurprised
                || fitter.HasOddLook(found),
        };
        var fitted = selection.Read(found, search.LastThreshold, _ => true);
        var estimates = Tracker.Update(fitted, evidence);
        hasScanned |= isScan;
        hasUnplacedNewcomer = false;
        doubtBefore = lastDoubt;
        lastDoubt = found.Doubt;
        watch.ScanEnded(Tracker.Started);
        Learner.AfterSearch(found, anySource: fitted.Count > 0 || found.Ambiguous.Count > 0);
        return Result(estimates, now, found.Misfit);
    }

    private Examination? Explain(Dwell[] dwells, double now)
    {
        if (Learner.Show(dwells, now) is not { } looks)
            return null;
        var setting = dwells[^1].Setting;
        var isScan = setting.Mode == DwellMode.Scan;

        // In a long scan, and in any of one receiver, a source's motion alone looks like errors.
        var mayHaveMoved =
            (now - dwells[0].Seconds) * Math.Sqrt(AxisFilter.FirstRateVariance) > Model.Manifold.Beamwidth() / 2;
        if (isScan && (mayHaveMoved || looks[0].Channels == 1))
            fitter.ErrorPower = Math.Max(fitter.ErrorPower, Allowance.Least.ErrorPower);

        var known = TrackPriors.From(Tracker, Model, looks, setting, noise.Level);

        // Stale tracks can hold a fit in a false minimum or on a wrong lobe, so it is tried without them as well when
        // it is poor, and now and then.
        var freshSearchDwells = fitter.ErrorPower > 0 ? FreshSearchDwells : RareFreshSearchDwells;
        var isDue = isScan || ++sinceFreshSearch >= freshSearchDwells || known.Count == 0;
        var guided = search.Search(isDue ? known.OnTrial(Model.Manifold) : known);
        if (isDue && guided is not null && search.WithEcho(guided) is { } withEcho)
            return Learner.RetractErrors(withEcho);
        var doubt = guided?.Doubt ?? double.PositiveInfinity;
        var isPoor = doubt > (isScan ? PoorFit : PoorFit * lastDoubt);
        if (known.Count == 0 || !(isPoor || isDue))
            return guided;
        sinceFreshSearch = 0;
        if (search.Search(known.Only([])) is not { } fresh)
            return guided;
        var isLikelier =
            fresh.Scene.Count <= guided?.Scene.Count
            && fresh.Misfit < guided.Misfit
            && fresh.Fit.GainOver(guided.Fit) > search.LastThreshold * fresh.Doubt;
        return (isPoor && PoorFit * fresh.Doubt < doubt) || isLikelier ? fresh : guided;
    }
}
