namespace AdaptiveDoa.Acquisition.Tests;

/// <summary>A clock on which every wait passes at once, and whose wall time can step apart from its steady time.</summary>
internal sealed class SteppedClock : TimeProvider
{
    public static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public double Now { get; set; }

    public double WallStepSeconds { get; set; }

    public List<double> Waits { get; } = [];

    public override long TimestampFrequency => 1_000_000_000;

    public override long GetTimestamp() => (long)Math.Round(Now * 1e9);

    public override DateTimeOffset GetUtcNow() => Start.AddSeconds(Now + WallStepSeconds);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        Waits.Add(dueTime.TotalSeconds);
        Now += dueTime.TotalSeconds;
        return System.CreateTimer(callback, state, TimeSpan.Zero, period);
    }
}
