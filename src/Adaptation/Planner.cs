using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Adaptation;

/// <summary>
/// Decides what to measure next: scan, focus, move the focus, rescan. It asks for one setting at a time, and waits
/// until dwells come back under it. What it hands out is the work of designing that setting, which may run on another
/// thread.
/// </summary>
internal sealed class Planner(IReadOnlyList<DirectionFinder> finders, AdaptationOptions options, long lastRequest)
{
    private const int MostCheckingScans = 2;

    // A scan pauses for the tracks once it has left them for this many steps and this long.
    private const int LongestBlindSteps = 8;
    private const double LongestBlindSeconds = 0.15;

    // Until a source is sure, each matrix is held longer, up to this time for a whole scan. A weak source's evidence
    // then adds up, and fewer bursts are lost while Φ changes.
    private const double IdleScanSeconds = 0.7;

    private readonly Lazy<CombiningMatrix[]> scan = new(() => ScanDesigner.Design(finders[0].Model));
    private readonly Lazy<CombiningMatrix[]> burstScan = new(() =>
        ScanDesigner.Design(finders[0].Model, forBursts: true)
    );
    private readonly RecentBursts bursts = new(finders.Count);
    private readonly Focuser focuser = new(finders, options.Method);
    private readonly HoldTimer hold = new(finders.Count);
    private readonly long[] snapshotsSinceScan = new long[finders.Count];

    // The matrices that the present scan has used so far, in their order.
    private readonly List<int> scanned = [];

    private NetworkSetting? current;
    private int checkingScans;
    private bool rescanWanted;
    private bool isScanOwed;
    private bool isScanPaused;
    private bool isIdle;
    private bool isScanForBursts;
    private int firstMatrix;
    private (int Step, double Seconds) blindSince;

    public long LastRequest { get; private set; } = lastRequest;

    /// <summary>
    /// Those of the present scan. The work that is handed out designs them, when it first needs them.
    /// </summary>
    private Lazy<CombiningMatrix[]> Matrices => isScanForBursts ? burstScan : scan;

    public void Rescan() => rescanWanted = true;

    public void Pin(FocusRegion? region) => focuser.Pin(region);

    public Func<NetworkSetting> Start() =>
        options.Static is { } matrix ? Request(() => new(matrix, DwellMode.Fixed)) : ScanWith(0);

    /// <summary>The next setting to make, or null to keep the present one.</summary>
    public Func<NetworkSetting>? After(Dwell dwell, DwellResult result)
    {
        var setting = dwell.Setting;
        bursts.Observe(dwell, result, finders[dwell.Band].Tracker);
        if (setting.Request != LastRequest || setting.Mode == DwellMode.Fixed)
            return null;
        if (!ReferenceEquals(setting, current))
        {
            current = setting;
            hold.Restart(dwell.Seconds);
        }
        hold.Count(dwell);
        return setting.Mode == DwellMode.Scan ? AfterScanDwell(dwell, result) : AfterFocusedDwell(dwell, result);
    }

    private Func<NetworkSetting>? AfterScanDwell(Dwell dwell, DwellResult result)
    {
        // A burst would not wait for the scan's end. The scan is made up for once the newcomer has ended, or has
        // proved to last.
        if (result.HasNewcomer && focuser.Gather())
        {
            isScanOwed = true;
            rescanWanted = false;
            return Focus(dwell);
        }

        var setting = dwell.Setting;
        isIdle &= !result.Unexplained && !rescanWanted;
        if (scanned.Count < setting.ScanSteps)
        {
            if (result.Suspects.Count > 0 && hold.Dwells > 0)
                return ScanOn(dwell, result);
            if (!hold.HasPaidOff || (isIdle && !hold.HasLingered(IdleScanSeconds / setting.ScanSteps)))
                return null;
            isScanPaused = IsBlindTooLong(dwell) && focuser.Gather() && focuser.HasLiveTrack;
            return isScanPaused ? Focus(dwell) : ScanOn(dwell, result);
        }

        if (hold.Dwells == 0)
            return null;
        Array.Clear(snapshotsSinceScan);
        rescanWanted = false;
        isScanOwed = false;
        var hasSubjects = focuser.Gather();
        isIdle = focuser.HasOnlyHints && !result.Unexplained && dwell.Covariance.Rows > 1;

        // A scan ends with the first dwell of its last matrix, so they take turns at being that.
        firstMatrix = isIdle ? (firstMatrix + 1) % setting.ScanSteps : 0;
        return hasSubjects && !TakeCheckingScan() ? Focus(dwell)
            : setting.ScanSteps > 1 || hasSubjects ? StartScan(dwell, result)
            : null;
    }

    private Func<NetworkSetting>? AfterFocusedDwell(Dwell dwell, DwellResult result)
    {
        var setting = dwell.Setting;
        snapshotsSinceScan[dwell.Band] += dwell.Snapshots;
        rescanWanted |= result.Unexplained || snapshotsSinceScan[dwell.Band] >= options.RescanSnapshots;
        if (
            snapshotsSinceScan[dwell.Band]
            >= Math.Min(options.RescanSnapshots, 2L * scan.Value.Length * dwell.Snapshots)
        )
            checkingScans = 0;
        isIdle &= focuser.HasOnlyHints;
        if (setting.ScanStep + 1 < setting.ScanSteps)
            return hold.HasPaidOff ? Request(focuser.Step(setting.ScanStep + 1)) : null;
        if (!focuser.Gather())
            return StartScan(dwell, result);
        if (hold.Dwells == 0)
            return null;
        if (isScanPaused && !result.HasNewcomer)
            return ResumeScan(dwell, result);

        // New tracks get their few dwells first, or a scene that keeps changing would never confirm any.
        isScanPaused = false;
        if ((isScanOwed && !focuser.HasYoungTrack) || (!focuser.HasNewTrack && (rescanWanted || TakeCheckingScan())))
            return StartScan(dwell, result);
        var mayChange = hold.HasPaidOff || result.HasNewcomer || setting.ScanSteps > 1;
        return mayChange && !focuser.StillServes(hold.Dwells) ? Focus(dwell) : null;
    }

    private bool IsBlindTooLong(Dwell dwell) =>
        scanned.Count - blindSince.Step >= LongestBlindSteps
        && dwell.Seconds - blindSince.Seconds > LongestBlindSeconds;

    /// <summary>
    /// Whether to scan now for a track that only a scan can vouch for. Such scans must leave the confirmed tracks some
    /// time.
    /// </summary>
    private bool TakeCheckingScan()
    {
        var wanted = false;
        for (var band = 0; band < finders.Count; band++)
            wanted |= finders[band].Tracker.WantsScan;
        return wanted && (!focuser.HasLiveTrack || ++checkingScans <= MostCheckingScans);
    }

    private Func<NetworkSetting> StartScan(Dwell after, DwellResult result)
    {
        scanned.Clear();
        isScanForBursts = bursts.Any;
        return ResumeScan(after, result);
    }

    private Func<NetworkSetting> ResumeScan(Dwell after, DwellResult result)
    {
        isScanPaused = false;
        blindSince = (scanned.Count, after.Seconds);
        return ScanOn(after, result);
    }

    /// <summary>Takes the matrices in order, unless a newcomer's lobes are waiting to be told apart.</summary>
    private Func<NetworkSetting> ScanOn(Dwell after, DwellResult result)
    {
        var left = Enumerable.Range(firstMatrix, scan.Value.Length).Select(k => k % scan.Value.Length).Except(scanned);
        if (result.Suspects.Count == 0 || !Matrices.IsValueCreated)
            return ScanWith(left.First());
        var model = finders[after.Band].Learner.Array.ForDesign;
        var errorPower = Math.Max(Allowance.Least.ErrorPower, result.ArrayError * result.ArrayError);
        var separation = new Separation(model, result.Suspects, after.Snapshots, errorPower);
        return ScanWith(left.MinBy(matrix => separation.FalseDetection(Matrices.Value[matrix])));
    }

    private Func<NetworkSetting> ScanWith(int matrix)
    {
        var step = scanned.Count;
        scanned.Add(matrix);
        var matrices = Matrices;
        return Request(() =>
            new(matrices.Value[matrix], DwellMode.Scan) { ScanStep = step, ScanSteps = matrices.Value.Length }
        );
    }

    private Func<NetworkSetting> Focus(Dwell dwell) => Request(focuser.Start(dwell, bursts.Any));

    private Func<NetworkSetting> Request(Func<NetworkSetting> design)
    {
        var request = ++LastRequest;
        return () => design() with { Request = request };
    }
}
