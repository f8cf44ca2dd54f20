using System.Text.Json.Nodes;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Outputs;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;

namespace AdaptiveDoa.Service.Web;

/// <summary>The changes that the page and the API can make. Each takes the request's JSON body.</summary>
internal sealed class Controls
{
    public const string Body = "The request";

    private const double UsualHalfWidthDeg = 10;

    private readonly Lock pinGate = new(), recordingGate = new();
    private readonly EngineService service;
    private readonly LatestRecords latest;
    private readonly Retuner retuner;
    private readonly TimeProvider time;
    private readonly string recordingFolder;
    private FocusRegion? pinned;

    public Controls(RunOptions options, EngineService service, LatestRecords latest, Retuner retuner, TimeProvider time)
    {
        (this.service, this.latest, this.retuner, this.time) = (service, latest, retuner, time);
        recordingFolder = options.Settings.Web.RecordingFolder ?? Path.GetFullPath(Path.Combine(Path.GetDirectoryName(options.ConfigPath) ?? "", "recordings"));
        latest.Arrived += FollowHeading;
    }

    public Pin? Pin { get; private set; }

    private Engine Running => service.Engine ?? throw Conflict("The source is not open yet.");

    private Engine Settable => Running is var engine && Reports.CanAdapt(engine) ? engine : throw Conflict("This array has no network that can be set.");

    private Engine Adaptive => Settable is { Tuning.Adaptation.Static: null } engine ? engine : throw Conflict("The network is static. Set the mode to adaptive first.");

    public void Rescan(JsonObject body)
    {
        Only(body);
        Adaptive.Rescan();
    }

    public void SetMode(JsonObject body)
    {
        Only(body, "mode");
        var mode = body.Text("mode", Body)?.ToLowerInvariant() switch
        {
            "adaptive" => AdaptationMode.Adaptive,
            "static" => AdaptationMode.Static,
            _ => throw new InputException("mode must be adaptive or static."),
        };
        retuner.Change(Settable, settings => settings with { Adaptation = settings.Adaptation with { Mode = mode } });
    }

    public void SetPin(JsonObject body)
    {
        Only(body, "bearingDeg", "elevationDeg", "halfWidthDeg");
        var engine = Adaptive;
        var space = engine.Tuning.Models[0].Space;
        var pin = new Pin(
            Angle.WrapDegrees(Within(body, "bearingDeg", -360, 360) ?? throw new InputException("bearingDeg is missing.")),
            Within(body, "elevationDeg", -90, 90) ?? Angle.Degrees(space.Clamp(default).Elevation),
            Within(body, "halfWidthDeg", 0.1, 90) ?? UsualHalfWidthDeg);
        var region = pin.Region(latest.Fresh is [var record, ..] ? record.HeadingDeg : engine.Tuning.Settings.Array.HeadingDeg);
        if (!space.Contains(region.Centre))
            throw new InputException("That direction lies outside estimation.azimuthRangeDeg or elevationRangeDeg.");
        Hold(engine, pin, region);
    }

    public void Unpin(JsonObject body)
    {
        Only(body);
        Hold(Running, null, null);
    }

    /// <summary>A recording that is already running goes on.</summary>
    public void StartRecording(JsonObject body)
    {
        Only(body);
        lock (recordingGate)
        {
            if (Running.Reader is not { RecordingPath: null } reader)
                return;
            try
            {
                Directory.CreateDirectory(recordingFolder);
                reader.StartRecording(Path.Combine(recordingFolder, $"adoa-{time.GetUtcNow():yyyyMMdd'T'HHmmss'Z'}.sigmf-meta"));
            }
            catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
            {
                throw Conflict($"No recording can be made in web.recordingFolder. {error.Message}");
            }
        }
    }

    public void StopRecording(JsonObject body)
    {
        Only(body);
        lock (recordingGate)
            Running.Reader.StopRecording();
    }

    private void Hold(Engine engine, Pin? pin, FocusRegion? region)
    {
        lock (pinGate)
        {
            engine.Pin(region);
            (Pin, pinned) = (pin, region);
        }
    }

    /// <summary>Each new focus costs samples, so the region moves only once the station has turned by a quarter of it.</summary>
    private void FollowHeading(DwellRecord record)
    {
        lock (pinGate)
        {
            if (Pin?.Region(record.HeadingDeg) is not { } region || service.Engine is not { } engine)
                return;
            region = region with { Centre = record.Model.Space.Clamp(region.Centre) };
            try
            {
                if (region.Centre.AngleTo(pinned!.Value.Centre) > region.HalfWidth / 4)
                    Hold(engine, Pin, region);
            }
            catch (InputException)
            {
                // The engine has too many changes waiting. The next record tries again.
            }
        }
    }

    private static void Only(JsonObject body, params string[] keys)
    {
        if (body.Select(member => member.Key).Except(keys, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
            throw new InputException($"{TolerantJson.Quote(unknown)} is not known here. This request takes {(keys.Length == 0 ? "nothing" : string.Join(", ", keys))}.");
    }

    private static double? Within(JsonObject body, string key, double least, double most) =>
        body.Number(key, Body) is not { } value ? null : value >= least && value <= most ? value : throw new InputException($"{key} must be from {least} to {most}.");

    private static RefusalException Conflict(string message) => new(StatusCodes.Status409Conflict, message);
}
