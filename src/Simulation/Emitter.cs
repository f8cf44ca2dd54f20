using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Simulation;

/// <summary>A simulated source. Its signal is Gaussian and fills the stream, unless it is given another.</summary>
/// <param name="Start">Its direction at time 0.</param>
/// <param name="Snr">Its power over the noise at one antenna, as a ratio.</param>
internal sealed record Emitter(Direction Start, double Snr)
{
    /// <summary>Radians a second.</summary>
    public double AzimuthRate { get; init; }

    public double ElevationRate { get; init; }

    /// <summary>When the azimuth's rate changes, and to what.</summary>
    public (double Seconds, double AzimuthRate)? Turn { get; init; }

    public double OnSeconds { get; init; }

    public double OffSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>Between on and off, it sends for this long at the start of each period.</summary>
    public (double Seconds, double PeriodSeconds)? Burst { get; init; }

    /// <summary>How far its azimuth moves on from one burst to the next.</summary>
    public double Step { get; init; }

    /// <summary>The index of the emitter whose signal this one repeats.</summary>
    public int? EchoOf { get; init; }

    public double? ToneOffsetHz { get; init; }

    public Transmission? Transmission { get; init; }

    public Polarization Polarization { get; init; }

    /// <summary>Its direction at each time, in place of a start and rates.</summary>
    public Func<double, Direction>? Path { get; init; }

    /// <summary>The number of its latest burst, from 0.</summary>
    public long BurstAt(double seconds) =>
        Burst is var (_, period) ? (long)(Math.Max(0, seconds - OnSeconds) / period) : 0;

    public Direction At(double seconds)
    {
        if (Path is not null)
            return Path(seconds);
        var (turned, later) = Turn ?? (double.PositiveInfinity, 0);
        var azimuth = Start.Azimuth + AzimuthRate * Math.Min(seconds, turned) + later * Math.Max(0, seconds - turned);
        var direction = new Direction(azimuth + BurstAt(seconds) * Step, Start.Elevation + ElevationRate * seconds);
        // A climb past the zenith comes down on the other side.
        return Math.Abs(direction.Elevation) > Math.PI / 2 ? Direction.FromVector(direction.Frame().Unit) : direction;
    }

    /// <summary>For how long it has been sending, or null while it is silent.</summary>
    public double? SendingFor(double seconds)
    {
        var (length, period) = Burst ?? (double.PositiveInfinity, double.PositiveInfinity);
        var elapsed = (seconds - OnSeconds) % period;
        return seconds >= OnSeconds && seconds < OffSeconds && elapsed < length ? elapsed : null;
    }

    /// <summary>When it next starts or stops sending, or infinity.</summary>
    public double NextEdge(double seconds)
    {
        if (seconds < OnSeconds)
            return OnSeconds;
        if (seconds >= OffSeconds)
            return double.PositiveInfinity;
        var (length, period) = Burst ?? (double.PositiveInfinity, double.PositiveInfinity);
        var elapsed = (seconds - OnSeconds) % period;
        return Math.Min(OffSeconds, seconds + (elapsed < length ? length : period) - elapsed);
    }

    /// <summary>For how long it has been silent: 0 while it sends, and infinite before it starts.</summary>
    public double SilentFor(double seconds)
    {
        if (seconds < OnSeconds)
            return double.PositiveInfinity;
        var (length, period) = Burst ?? (double.PositiveInfinity, double.PositiveInfinity);
        var last = Math.Min(seconds, OffSeconds);
        return seconds - last + Math.Max(0, (last - OnSeconds) % period - length);
    }
}
