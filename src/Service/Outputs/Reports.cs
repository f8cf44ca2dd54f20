using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;
using AdaptiveDoa.Service.Station;

namespace AdaptiveDoa.Service.Outputs;

/// <summary>The present tracks and status, as the API, the page and MQTT give them.</summary>
internal sealed class Reports(RunContext context, EngineService service, RecordHub hub, LatestRecords latest, Whereabouts whereabouts, Warnings warnings)
{
    private readonly long started = context.Time.GetTimestamp();

    /// <summary>The fresh records whose bearings may be drawn on a map.</summary>
    public IReadOnlyList<DwellRecord> ForMaps => whereabouts.Fault is null ? latest.Fresh : [];

    public static bool CanAdapt(Engine engine) => !engine.Equipment.IsPassive && engine.Equipment.Settings.Driver != DriverType.Fixed;

    public object Tracks() => new
    {
        FormatVersion = 1,
        Station = whereabouts.Name,
        Position = whereabouts.Position is { } place ? new { place.LatitudeDeg, place.LongitudeDeg, place.AltitudeMeters } : null,
        Located = whereabouts.Fault is null,
        Bands = latest.Fresh.Select(record => new
        {
            record.Dwell.Band,
            Time = RecordJson.Time(record.Dwell.Time),
            record.FrequencyHz,
            HeadingDeg = RecordJson.RoundAngle(Angle.WrapDegrees(record.HeadingDeg)),
            Tracks = record.Result.Tracks.Select(track => new ReportJson.TrackOf(record, track)),
        }),
    };

    public Status Status()
    {
        var (engine, samples, fresh) = (service.Engine, context.Acquisition, latest.Fresh);
        var source = samples.Fault ?? (engine is null ? "Waiting for the source." : null);
        return new()
        {
            Station = whereabouts.Name,
            Faults = Present(
                ("source", source ?? (fresh.Count == 0 && context.Network.Fault is null ? "No usable samples are arriving." : null)),
                ("network", context.Network.Fault),
                ("station", whereabouts.Fault)),
            Warnings = Present(
            [
                ("overload", samples.FaultOf(FaultKind.Overload)),
                ("recording", samples.FaultOf(FaultKind.Recorder)),
                ("clipping", fresh.Any(record => record.Dwell.Clipped) ? "The receivers are clipping. Lower their gain." : null),
                ("fit", fresh.Any(record => record.Result.ArrayError > FitWarning.BadArrayError) ? "The samples fit the array badly, so bearings may be wrong." : null),
                .. warnings.Present.Select(warning => (warning.Key, (string?)warning.Value)),
            ]),
            UptimeSeconds = Math.Round(context.Time.GetElapsedTime(started).TotalSeconds, 1),
            Mode = engine is null ? null : CanAdapt(engine) ? SettingKey.NameOf(engine.Tuning.Settings.Adaptation.Mode) : "fixed",
            Recording = Path.GetFileName(engine?.Reader.RecordingPath),
            Counters = new Dictionary<string, long>
            {
                ["samplesRead"] = samples.SamplesRead,
                ["samplesUsed"] = samples.SamplesUsed,
                ["samplesLost"] = samples.SamplesLost,
                ["samplesUnrecorded"] = samples.SamplesUnrecorded,
                ["dwellsDamaged"] = samples.DwellsDamaged,
                ["dwellsClipped"] = samples.DwellsClipped,
                ["sourceReconnects"] = samples.Reconnects,
                ["networkWrites"] = context.Network.Writes,
                ["networkWritesFailed"] = context.Network.FailedWrites,
            },
            RecordsLost = hub.Lost,
        };
    }

    private static Dictionary<string, string> Present(params IEnumerable<(string Part, string? Text)> troubles) =>
        troubles.Where(trouble => trouble.Text is not null).ToDictionary(trouble => trouble.Part, trouble => trouble.Text!);
}
