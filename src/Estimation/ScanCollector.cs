using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation;

/// <summary>
/// Gathers the dwells of one scan, or of one focused group, until each of its matrices has been seen.
/// </summary>
internal sealed class ScanCollector
{
    private readonly List<Dwell> dwells = [];
    private bool isInterrupted;

    /// <summary>A dwell of another kind has come between, so the same matrix again would begin a new scan.</summary>
    public void Interrupt() => isInterrupted = true;

    /// <summary>The whole scan, when this dwell completes it. Dwells under one matrix are joined.</summary>
    public Dwell[]? Add(Dwell dwell)
    {
        var setting = dwell.Setting;
        var mayJoin = !isInterrupted && dwells.Count == setting.ScanStep + 1;
        isInterrupted = false;
        if (mayJoin && ReferenceEquals(dwells[^1].Setting.Matrix, setting.Matrix))
        {
            dwells[^1] = dwells[^1].JoinedWith(dwell);
            return null;
        }
        if (dwells.Count != setting.ScanStep)
            dwells.Clear();
        if (dwells.Count == setting.ScanStep)
            dwells.Add(dwell);
        if (dwells.Count < setting.ScanSteps)
            return null;
        Dwell[] scan = [.. dwells];
        dwells.Clear();
        return scan;
    }
}
