using System.Diagnostics;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Engine;
using AdaptiveDoa.Engine.Pipeline;
using AdaptiveDoa.Hardware;

namespace AdaptiveDoa.Experiments.Soak;

/// <summary>The engine for many simulated hours, as fast as it goes, with outages, refused writes, edits, clock steps and an output that never reads.</summary>
internal static class SimulatedSoak
{
    private const int Stretches = 8;
    private const double EditEverySeconds = 600;

    public static bool Run(double hours)
    {
        var (settings, report, hub) = (SoakReport.Scene.Settings(1), new SoakReport(), new RecordHub());
        var context = new RunContext(TimeProvider.System, _ => { }) { WrapSource = source => new Interrupted(source), WrapDriver = driver => new Refusing(driver) };
        using var stalled = hub.Subscribe("stalled");
        using var engine = new Loop(settings, context, null, default);
        using var process = Process.GetCurrentProcess();
        var (stretch, edits) = (1, 0);
        while (stretch <= Stretches && engine.Next() is { } record)
        {
            var seconds = record.Dwell.Seconds;
            hub.Publish(record, exact: true, default);
            report.Add(SoakReport.SceneAt(seconds), record.Result.Estimates.Select(estimate => estimate.Direction.AzimuthDeg), record.Result.Tracks.Select(track => (track.Id, track.Direction.AzimuthDeg)));
            if (seconds > (edits + 1) * EditEverySeconds)
                engine.Reconfigure(settings with { Estimation = settings.Estimation with { MaxSources = 3 + ++edits % 2 } });
            if (seconds >= 3600 * hours * stretch / Stretches)
                report.EndStretch($"{hours * stretch++ / Stretches:0.##} h", process, $"{context.Acquisition.SamplesRead} samples, {context.Acquisition.SamplesLost} lost, {context.Network.FailedWrites} refused writes, {edits} edits");
        }
        return report.Holds;
    }

    /// <summary>Loses half a second in every five minutes, and steps the wall clock by an hour, forward and back, every seven.</summary>
    private sealed class Interrupted(ISampleSource inner) : SourceWrapper(inner)
    {
        public override bool Read(SampleBlock block, CancellationToken cancellation)
        {
            do
                base.Read(block, cancellation);
            while (block.CaptureSeconds % 300 > 299.5);
            block.Time += TimeSpan.FromHours(Math.Floor(block.CaptureSeconds / 420) % 2);
            return true;
        }
    }

    private sealed class Refusing(INetworkDriver inner) : INetworkDriver
    {
        private long writes;

        public ComplexMatrix Apply(ComplexMatrix weights, CancellationToken cancellation) =>
            ++writes % 2000 == 0 ? throw new DeviceException("The network refused a setting.") : inner.Apply(weights, cancellation);

        public void Dispose() => inner.Dispose();
    }
}
