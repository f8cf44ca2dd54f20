using System.Text.Json.Nodes;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Service.Configuration;

namespace AdaptiveDoa.Service.Station;

/// <summary>Where the station is and which way it faces, from the configuration and from gpsd's reports. Any thread may use it.</summary>
internal sealed class Whereabouts(StationSettings settings, TimeProvider time)
{
    private const double FreshSeconds = 5;

    // Below this speed the course over ground is noise.
    private const double SlowestCourseMetersPerSecond = 1.5;

    // A rate taken over less time would mostly be the compass's noise.
    private const double RateBaselineSeconds = 0.5;
    private const double LongestExtrapolationSeconds = 2;

    private readonly Lock gate = new();
    private readonly Position? configured = settings is { LatitudeDeg: { } latitude, LongitudeDeg: { } longitude } ? new(latitude, longitude, settings.AltitudeMeters) : null;
    private (Position Position, long At)? fix;
    private (double Deg, long At)? heading, baseline;
    private double rate;

    public string Name => settings.Name;

    public Position? Position
    {
        get
        {
            lock (gate)
                return fix is var (position, at) && Age(at) < FreshSeconds ? position : configured;
        }
    }

    /// <summary>Why a bearing cannot be put on a map now, although gpsd was to make that possible; or null.</summary>
    public string? Fault
    {
        get
        {
            lock (gate)
            {
                return settings.Gpsd is not null && Position is null ? "gpsd gives no position."
                    : settings.Heading == HeadingSource.Fixed || (heading is var (_, at) && Age(at) < FreshSeconds) ? null
                    : settings.Heading == HeadingSource.Course ? "gpsd gives no course, so bearings are not true. The vehicle must move to give one."
                    : "gpsd gives no compass heading, so bearings are not true.";
            }
        }
    }

    /// <summary>The vehicle's heading, carried on to now at its rate of turn. Null until gpsd has given one.</summary>
    public (double Deg, double DegPerSecond)? Heading()
    {
        lock (gate)
        {
            if (heading is not var (degrees, at))
                return null;
            var age = Age(at);
            return (Angle.WrapDegrees(degrees + rate * Math.Min(age, LongestExtrapolationSeconds)), age < LongestExtrapolationSeconds ? rate : 0);
        }
    }

    /// <summary>Takes one line from gpsd. Whatever is not a sound TPV or ATT report is ignored.</summary>
    public void Take(string line)
    {
        JsonObject report;
        try
        {
            report = TolerantJson.Parse(line, "gpsd");
        }
        catch (InputException)
        {
            return;
        }
        lock (gate)
        {
            var kind = report["class"].AsText();
            if (kind == "TPV" && Within(report, "mode", 2, 3) is not null)
                TakeFix(report);
            else if (kind == "ATT" && settings.Heading == HeadingSource.Compass && Within(report, "heading", 0, 360) is { } degrees)
                Turn(degrees);
        }
    }

    private void TakeFix(JsonObject report)
    {
        var speed = Within(report, "speed", 0, 1e4);
        if (Within(report, "lat", -90, 90) is { } latitude && Within(report, "lon", -180, 180) is { } longitude)
        {
            fix = (new(latitude, longitude, Within(report, "altHAE", -1e4, 1e6))
            {
                SpeedMetersPerSecond = speed ?? 0,
                FixTime = DateTimeOffset.TryParse(report["time"].AsText(), out var stamp) ? stamp : time.GetUtcNow(),
            }, time.GetTimestamp());
        }
        if (settings.Heading != HeadingSource.Course)
            return;
        if (speed >= SlowestCourseMetersPerSecond && Within(report, "track", 0, 360) is { } course)
            Turn(course);
        else if (speed < SlowestCourseMetersPerSecond && heading is var (held, _))
            (heading, baseline, rate) = ((held, time.GetTimestamp()), null, 0);
    }

    private void Turn(double degrees)
    {
        heading = (degrees, time.GetTimestamp());
        if (baseline is not var (before, then) || Age(then) > FreshSeconds)
            (baseline, rate) = (heading, 0);
        else if (Age(then) is >= RateBaselineSeconds and var elapsed)
            (baseline, rate) = (heading, Math.IEEERemainder(degrees - before, 360) / elapsed);
    }

    private double Age(long timestamp) => time.GetElapsedTime(timestamp).TotalSeconds;

    private static double? Within(JsonObject report, string key, double least, double most) => report[key].AsNumber() is { } value && value >= least && value <= most ? value : null;
}
