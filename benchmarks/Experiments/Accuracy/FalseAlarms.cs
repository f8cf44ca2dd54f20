using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Experiments.Accuracy;

/// <summary>What noise alone gives.</summary>
/// <param name="Searches">Scans and fixed dwells.</param>
/// <param name="Alarms">Those of them that found a source. Only a fixed dwell reports it at once; a scan leaves that to the focus.</param>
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
        var hasJustScanned = false;
        foreach (var record in noise.Records().Take(dwells))
        {
            var mode = record.Dwell.Setting.Mode;
            tracks = Math.Max(tracks, record.Result.Tracks.Select(track => track.Id).DefaultIfEmpty().Max());
            searches += mode != DwellMode.Focus && record.Result.Misfit is not null ? 1 : 0;
            alarms += (mode == DwellMode.Fixed ? record.Result.Estimates.Count > 0 : mode == DwellMode.Focus && hasJustScanned) ? 1 : 0;
            hasJustScanned = mode == DwellMode.Scan;
        }
        return new(searches, alarms, tracks);
    }
}
