using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation;

/// <summary>Gathers the looks of one scan until every one of its matrices has been seen.</summary>
internal sealed class ScanCollector
{
    private readonly List<Look> looks = [];

    public void Abandon() => looks.Clear();

    /// <summary>The whole scan, when this look completes it.</summary>
    public Look[]? Add(Look look, NetworkSetting setting)
    {
        if (looks.Count == setting.ScanStep + 1 && looks[^1].Network == look.Network)
        {
            looks[^1] = looks[^1].Join(look);
            return null;
        }
        if (looks.Count != setting.ScanStep)
            looks.Clear();
        if (looks.Count == setting.ScanStep)
            looks.Add(look);
        if (looks.Count < setting.ScanSteps)
            return null;
        Look[] scan = [.. looks];
        looks.Clear();
        return scan;
    }
}
