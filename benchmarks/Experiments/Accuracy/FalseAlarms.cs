using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Experiments.Accuracy;

/// <summary>What noise alone gives.</summary>
/// <param name="Searches">Scans and fixed dwells.</param>
/// <param name="Alarms">Those of them that gave an estimate.</param>
/// <param name="Tracks">Tracks that were confirmed.</param>
internal sealed record FalseAlarms(int Searches, int Alarms, int Tracks)
{
    public static IReadOnlyList<Trial> Arrays { get; } =
    [
        new("5 → 5", Scenes.Kraken),
        new("9 → 5", Scenes.Paper),
        new("3 × 3 → 9, with elevation", "array.type=ura array.elements=9 network.driver=none estimation.elevationRangeDeg=[10,90]"),
    ];

    public static FalseAlarms Count(Trial array, double rate, int dwells, int snapshots = 512)
    {
        var noise = array.With($"simulation.sources=[] estimation.falseAlarmRate={rate} estimation.dwellSnapshots={snapshots}") with { Seconds = 1e9 };
        int searches = 0, alarms = 0, tracks = 0;
        foreach (var record in noise.Records().Take(dwells))
        {
            tracks = Math.Max(tracks, record.Result.Tracks.Select(track => track.Id).DefaultIfEmpty().Max());
            if (record.Dwell.Setting.Mode == DwellMode.Focus || record.Result.Misfit is null)
                continue;
            searches++;
            alarms += record.Result.Estimates.Count > 0 ? 1 : 0;
        }
        return new(searches, alarms, tracks);
    }
}
