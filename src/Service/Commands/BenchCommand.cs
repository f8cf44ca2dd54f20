using System.CommandLine;
using System.Diagnostics;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Pipeline;

namespace AdaptiveDoa.Service.Commands;

internal static class BenchCommand
{
    private const double WarmUpSeconds = 1, MeasuredSeconds = 3;

    public static Command Create()
    {
        var command = new Command("bench", "Tells how many times faster than real time a configuration runs on this machine. It touches no hardware.");
        CommonOptions.AddTo(command);
        command.SetAction(parse => ExitStatus.Guard(() => Run(CommonOptions.Load(parse))));
        return command;
    }

    private static int Run(Settings settings)
    {
        var replayed = settings.Source.Type != SourceType.Simulated && (settings.Source.Path is not null || settings.Source.Paths.Count > 0);
        TimedSource? simulator = null;
        var context = new RunContext(TimeProvider.System, Console.Error.WriteLine) { WrapSource = source => replayed ? source : simulator = new(source) };
        using var engine = new Engine(Offline(settings, replayed), context, null, default);
        var clock = Stopwatch.StartNew();
        RunUntil(WarmUpSeconds);
        var (start, firstSample, simulating) = (clock.Elapsed, context.Acquisition.SamplesRead, simulator?.Elapsed);
        var dwells = RunUntil(start.TotalSeconds + MeasuredSeconds);
        var spent = (clock.Elapsed - start - (simulator?.Elapsed - simulating ?? default)).TotalSeconds;
        var (stream, samples) = (engine.Equipment.Stream, context.Acquisition.SamplesRead - firstSample);
        Console.WriteLine($"{samples / stream.SampleRateHz / spent:0.0} × real time: {stream.Channels} channels at {stream.SampleRateHz / 1e6:0.######} MS/s, {dwells / spent:0} dwells a second.");
        Console.WriteLine(replayed ? "Measured on the recording, reading included, with no outputs." : "Measured on the simulation's scene, without the time taken to simulate or receive it, and with no outputs.");
        return ExitStatus.Done;

        long RunUntil(double seconds)
        {
            long count = 0;
            for (; count == 0 || clock.Elapsed.TotalSeconds < seconds; count++)
                _ = engine.Next() ?? throw new InputException("source: the recording holds no whole dwell.");
            return count;
        }
    }

    // A receiver and a real network give way to simulated ones of the same size and rate.
    private static Settings Offline(Settings settings, bool replayed)
    {
        const double KrakenRateHz = 2.4e6;
        settings = settings with { Calibration = new(), Recording = new(), Source = settings.Source with { Paced = false, Repeat = int.MaxValue } };
        if (replayed || settings.Source.Type == SourceType.Simulated)
            return settings;
        var rate = settings.Source.SampleRateHz ?? (settings.Source.Type == SourceType.Heimdall ? KrakenRateHz : throw new InputException("source.sampleRateHz: this is needed, because the receiver is not asked."));
        var hardware = ModelFactory.Create(settings, null, settings.FrequencyHz ?? Settings.SimulatedFrequencyHz, _ => { }).Hardware;
        var wiring = Enumerable.Range(0, hardware.Channels).Select(m => Enumerable.Range(0, hardware.Antennas).Select(n => hardware.IsConnected(m, n) ? 1 : 0).ToArray()).ToArray();
        return settings with
        {
            Source = settings.Source with { Type = SourceType.Simulated, ChannelMap = null, OscillatorHz = null },
            Simulation = settings.Simulation with { SampleRateHz = rate },
            Network = settings.Driver is DriverType.None or DriverType.Emulated
                ? settings.Network with { Driver = settings.Driver }
                : settings.Network with { Driver = DriverType.Simulated, Channels = hardware.Channels, Connections = wiring, Switched = hardware.Switched, PhaseReversed = false },
        };
    }

    private sealed class TimedSource(ISampleSource inner) : SourceWrapper(inner)
    {
        private readonly Stopwatch reading = new();

        public TimeSpan Elapsed => reading.Elapsed;

        public override bool Read(SampleBlock block, CancellationToken cancellation)
        {
            reading.Start();
            var more = base.Read(block, cancellation);
            reading.Stop();
            return more;
        }
    }
}
